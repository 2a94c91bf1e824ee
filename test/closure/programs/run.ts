// Installs flintframe and the scenario in a project of their own, and runs it in each way that users run programs.
import { execFile } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';

const ROOT = join(import.meta.dirname, '../../..');
const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const PACKAGES = new Set([
  ...Object.keys(dependencies).map((name) => name.split('/')[0]),
  'hyparquet-writer',
  'tsx',
  'vitest',
]);
const SOURCES = ['library.ts', 'programs/main.ts', 'programs/scenario.ts', 'programs/unused.ts', 'programs/legacy.cjs'];
const TSX = 'node_modules/tsx/dist/cli.mjs';

function install(project: string): void {
  const installed = join(project, 'node_modules/flintframe');
  mkdirSync(installed, { recursive: true });
  for (const file of ['package.json', 'build/js', 'build/kernels.wasm'])
    cpSync(join(ROOT, file), join(installed, file), { recursive: true });
  for (const name of PACKAGES)
    symlinkSync(join(ROOT, 'node_modules', name), join(project, 'node_modules', name), 'junction');

  for (const [format, type] of [
    ['esm', 'module'],
    ['cjs', 'commonjs'],
  ] as const) {
    for (const folder of [format, `typed-${format}`]) {
      for (const file of SOURCES) cpSync(join(import.meta.dirname, '..', file), join(project, folder, file));
      writeFileSync(join(project, folder, 'package.json'), JSON.stringify({ type }));
    }
    const common = { absWorkingDir: join(project, format), platform: 'node', format } as const;
    const typed = SOURCES.filter((file) => file.endsWith('.ts'));
    buildSync({ ...common, entryPoints: typed, outdir: '.' });
  }
  const bundle = {
    entryPoints: ['programs/main.ts'],
    bundle: true,
    minify: true,
    sourcemap: true,
    external: ['flintframe'],
  };
  buildSync({ ...bundle, absWorkingDir: join(project, 'typed-esm'), platform: 'node', outfile: '../bundle.cjs' });
  writeFileSync(
    join(project, 'typed-esm/scenario.test.ts'),
    "import { test } from 'vitest';\ntest('scenario', async () => (await import('./programs/main.js')).done, 100_000);\n",
  );
}

export function testEachWayOfRunning(nodeOf: () => string): void {
  let project: string;
  beforeAll(() => install((project = realpathSync(mkdtempSync(join(tmpdir(), 'flintframe-closures-'))))), 120_000);
  afterAll(() => rmSync(project, { recursive: true, force: true }));

  test.each([
    ['ES modules', ['esm/programs/main.js']],
    ['CommonJS', ['cjs/programs/main.js']],
    ['tsx with ES modules', [TSX, 'typed-esm/programs/main.ts']],
    ['tsx with CommonJS', [TSX, 'typed-cjs/programs/main.ts']],
    ['vitest', ['node_modules/vitest/vitest.mjs', 'run', '--disableConsoleIntercept']],
    ['a minified bundle', ['bundle.cjs']],
    ['a minified bundle with its source map', ['--enable-source-maps', 'bundle.cjs']],
  ])('closures work from %s', async (_, args) => {
    const { stdout, stderr } = await promisify(execFile)(nodeOf(), args, { cwd: project });
    expect([stdout.match(/^(started|passed)$/gm), stderr]).toEqual([['started', 'passed'], '']);
  });
}
