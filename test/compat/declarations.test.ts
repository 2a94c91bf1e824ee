import { execFileSync, spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';

it('accepts and rejects the right calls, by the declarations that are shipped', () => {
  execFileSync(process.execPath, ['scripts/build.mjs', 'types']);
  const flags = '--ignoreConfig --noEmit --strict --module nodenext --target es2022 --types node'.split(' ');
  const tsc = ['node_modules/typescript/bin/tsc', ...flags, 'test/api/typed-calls.ts'];
  expect(spawnSync(process.execPath, tsc, { encoding: 'utf8' })).toMatchObject({ status: 0, stdout: '' });
});
