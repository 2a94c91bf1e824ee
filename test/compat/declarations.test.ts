import { execFileSync, spawnSync } from 'node:child_process';
import { beforeAll, expect, it } from 'vitest';

beforeAll(() => void execFileSync(process.execPath, ['scripts/build.mjs', 'types']));

function compile(...args) {
  const flags = '--ignoreConfig --noEmit --strict --module nodenext --target es2022 --types node'.split(' ');
  return spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', ...flags, ...args], { encoding: 'utf8' });
}

it('accepts and rejects the right calls, by the declarations that are shipped', () => {
  expect(compile('test/api/typed-calls.ts', 'test/api/typed-datasets.ts')).toMatchObject({ status: 0, stdout: '' });
});

it('checks thirty typed steps with little work', () => {
  const { status, stdout } = compile('--skipLibCheck', '--extendedDiagnostics', 'test/api/typed-chain.ts');
  expect(status, stdout).toBe(0);
  expect(Number(/^Instantiations: +(\d+)/m.exec(stdout)[1])).toBeLessThan(500_000);
});
