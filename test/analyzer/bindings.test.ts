import { expect, test } from 'vitest';
import { analyze } from '../../src/analyzer/analyze.js';
import { createAnalyzer, local, union, where } from './fixture.js';

const read = (options = {}) => ({ kind: 'read', format: 'csv', paths: ['a.csv'], options });

test('equal requests are opened once, wherever they stand', async () => {
  const { plan, opened } = await createAnalyzer();
  await plan('SELECT (SELECT max(n) FROM CSV.`a.csv`) FROM csv.`a.csv`, parquet.`b`');
  expect(opened.map(({ format }) => format).sort()).toEqual(['csv', 'parquet']);
  await plan(union(union(read({ x: '1', y: '2' }), read({ y: '2', x: '1' })), read({ x: '2' })));
  expect(opened).toHaveLength(4);
});

test('a DataFrame built on an analyzed one reuses its files and its plan', async () => {
  const { plan, opened } = await createAnalyzer();
  const file = read();
  const [first] = await Promise.all([plan(file), plan(where(file, 'n > 0'))]);
  expect((await plan(where(file, 'n > 1'))).child).toBe(first);
  expect(opened).toHaveLength(1);
});

test("one action's failure to open a file is not another's", async () => {
  const { context, schema } = await createAnalyzer();
  const file = read();
  const failing = analyze(file, { ...context, openTable: () => Promise.reject(new Error('cancelled')) });
  const succeeding = schema(file);
  await expect(failing).rejects.toThrow('cancelled');
  expect(await succeeding).toBe('n int');
});

test('a DataFrame keeps the view that it found, and follows the settings', async () => {
  const { context, plan, schema } = await createAnalyzer();
  const { catalog, settings } = context;
  const before = where({ kind: 'table', name: ['t'] }, 'B > 0');
  await plan(before);
  catalog.createTemporaryView('t', await plan(local('z INT')), true, settings);
  expect(await schema('TABLE t')).toBe('z int');
  expect(await schema(before)).toBe('a int!, b int');
  await expect(analyze(before, { ...context, settings: { ...settings, caseSensitive: true } })).rejects.toThrow(
    '[`b`, `a`]',
  );
});
