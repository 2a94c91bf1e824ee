import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { alias } from '../../src/plan/expression.js';
import { aggregate } from '../../src/plan/logical.js';
import { isNotNull } from '../../src/plan/predicates.js';
import { compareValues } from '../../src/types/value.js';
import { arbitraryTable } from '../support/arbitraries.js';
import { resolveCall } from '../support/evaluate.js';
import { rowsPlan, runners } from '../support/run-plan.js';

const present = (values) => values.filter((value) => value !== null);
const distinct = (values) =>
  values.filter((value, i) => values.findIndex((other) => compareValues(value, other) === 0) === i);

const REFERENCES = {
  count: (values) => BigInt(present(values).length),
  min: (values) => present(values).sort(compareValues)[0] ?? null,
  max: (values) => present(values).sort(compareValues).at(-1) ?? null,
};

const calls = fc.record({
  name: fc.constantFrom('count', 'count', 'min', 'max'),
  column: fc.nat(3),
  isDistinct: fc.boolean(),
  onlyWhere: fc.option(fc.nat(3), { freq: 2 }),
});

function grouped(rows, keyCount, aggregates, width) {
  const keys = keyCount === 0 ? [[]] : distinct(rows.map((row) => row.slice(0, keyCount)));
  return keys.map((key) => {
    const members = rows.filter((row) => compareValues(row.slice(0, keyCount), key) === 0);
    const results = aggregates.map(({ name, column, isDistinct, onlyWhere }) => {
      const values = members
        .filter((row) => onlyWhere === null || row[onlyWhere % width] !== null)
        .map((row) => row[column % width]);
      return REFERENCES[name](isDistinct ? distinct(values) : values);
    });
    return [...key, ...results];
  });
}

describe.each(runners())('an aggregation %s', (_, { run }) => {
  test('gives what grouping arrays gives', async () => {
    const tables = arbitraryTable({ orderable: true, maxColumns: 4, maxRows: 60 });
    const property = fc.asyncProperty(
      tables,
      fc.nat(3),
      fc.array(calls, { maxLength: 4 }),
      fc.constantFrom(1, 3),
      async ({ types, rows }, keys, aggregates, partitions) => {
        const input = rowsPlan(types, rows, partitions);
        const columnAt = (index) => input.output[index % types.length];
        const groups = input.output.slice(0, keys);
        const named = aggregates.map(({ name, column, isDistinct, onlyWhere }) => {
          const filter = onlyWhere === null ? undefined : isNotNull(columnAt(onlyWhere));
          return alias({ ...resolveCall(name, [columnAt(column)]), distinct: isDistinct, filter }, name);
        });
        const actual = (await run(aggregate(groups, named, input))).sort(compareValues);
        const expected = grouped(rows, groups.length, aggregates, types.length).sort(compareValues);
        // Which of 0 and -0 stands for both is left open.
        if (compareValues(actual, expected) !== 0) expect(actual).toEqual(expected);
      },
    );
    await fc.assert(property, { numRuns: 120 });
  });

  test('sees rows in their order for first and last', async () => {
    await fc.assert(
      fc.asyncProperty(arbitraryTable(), async ({ types, rows }) => {
        const input = rowsPlan(types, rows);
        const ends = ['first', 'last'].map((name) => alias(resolveCall(name, [input.output[0]]), name));
        expect(await run(aggregate([], ends, input))).toEqual([[rows[0]?.[0] ?? null, rows.at(-1)?.[0] ?? null]]);
      }),
      { numRuns: 30 },
    );
  });
});
