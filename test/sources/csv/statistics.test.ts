import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fileOf, openCsv } from './read-csv.js';

const ROWS = 100_000;
const foreignKeys = fc.sample(fc.noBias(fc.nat(4999)), ROWS);
const lines = foreignKeys.map(
  (key, i) => `${i},${(i >> 2) * 7},k${key},${'abc'[key % 3]},${i % 4 ? 'twelve bytes' : ''}\n`,
);
const schema = 'id int, parent int, foreign_key string, flag string, note string';

function expectNear(actual, expected, tolerance) {
  expect(Math.abs(actual / expected - 1)).toBeLessThan(tolerance);
}

test.each([
  ['one file', () => lines.join('')],
  ['many files', () => Array.from({ length: 200 }, (_, i) => fileOf(lines.slice(i * 500, (i + 1) * 500).join('')))],
])('a sample of %s tells keys from foreign keys and flags', async (_, contents) => {
  const { rows, columns } = (await openCsv(contents(), { schema })).statistics();
  const [id, parent, foreignKey, flag, note] = columns;
  expectNear(rows, ROWS, 0.05);
  expect([id.min, id.max]).toEqual([0, ROWS - 1]);
  expectNear(id.distinct, ROWS, 0.05);
  expectNear(parent.distinct, ROWS / 4, 0.05);
  expectNear(foreignKey.distinct, 5000, 0.1);
  expect(flag).toEqual({ min: 'a', max: 'c', distinct: 3, nullFraction: 0, averageBytes: 1 });
  expect(note).toMatchObject({ distinct: 1, averageBytes: 12 });
  expectNear(note.nullFraction, 0.25, 0.05);
});

test('a small file is counted exactly', async () => {
  const table = await openCsv('a,b\n3,x\n1,x\n2,y\n', {
    header: true,
    schema: '_corrupt_record string, a int, b string',
  });
  expect(table.statistics()).toMatchObject({
    rows: 3,
    columns: [{}, { min: 1, max: 3, distinct: 3 }, { distinct: 2 }],
  });
});

test('a file with line breaks in its fields is sampled from its start', async () => {
  expectNear((await openCsv('1,"a\nb"\n'.repeat(ROWS))).statistics().rows, ROWS, 0.01);
});
