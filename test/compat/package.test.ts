// What users install, installed as they would. It needs the npm registry.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';

const scratch = mkdtempSync(join(tmpdir(), 'flintframe-package-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const [, firstExample] = /```js\n(.*?)```/s.exec(readFileSync('README.md', 'utf8'));

function installed(source, ...flags) {
  const folder = mkdtempSync(join(scratch, 'app-'));
  writeFileSync(join(folder, 'package.json'), '{}');
  writeFileSync(join(folder, 'example.mjs'), firstExample);
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...flags, source);
  return folder;
}

function expectExampleToRun(folder) {
  const printed = run(folder, process.execPath, 'example.mjs');
  expect(printed).toContain('|  Lima|   30|\n|  Oslo|   19|');
  expect(printed).toContain('Quito');
}

describe('the tarball', () => {
  let folder;

  test("runs the README's first example without scripts or native packages", () => {
    const tarball = run('.', 'npm', 'pack', '--silent', '--pack-destination', scratch).trim().split('\n').at(-1);
    folder = installed(join(scratch, tarball), '--ignore-scripts', '--omit=optional');
    expectExampleToRun(folder);
    expect(readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.node'))).toEqual([]);
    expect(readFileSync(join(folder, 'package-lock.json'), 'utf8')).not.toContain('hasInstallScript');
  });

  test('loads by require, and lets a script that used workers exit without stop()', () => {
    const script =
      "require('flintframe').SparkSession.builder().getOrCreate().range(5e6).distinct().count().then(console.log)";
    expect(run(folder, process.execPath, '-e', script)).toContain('5000000');
  });

  test('has the command', () => {
    expect(run(folder, join(folder, 'node_modules/.bin/flintframe'), 'sql', '-e', 'SELECT 6 * 7')).toBe('42\n');
  });
});

test("a git URL runs the README's first example", () => {
  expectExampleToRun(installed(`git+${pathToFileURL('.')}`));
});
