import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { limit, sort } from '../../src/plan/logical.js';
import { compareValues } from '../../src/types/value.js';
import { arbitraryTable } from '../support/arbitraries.js';
import { rowsPlan, runners } from '../support/run-plan.js';

const tables = arbitraryTable({ orderable: true, maxRows: 80 });
const directions = fc.array(fc.record({ descending: fc.boolean(), nullsFirst: fc.boolean() }), {
  minLength: 1,
  maxLength: 2,
});

function sorted(rows, order) {
  const compareAt = (left, right, { descending, nullsFirst }) => {
    const flips = left === null || right === null ? !nullsFirst : descending;
    return flips ? compareValues(right, left) : compareValues(left, right);
  };
  return rows.toSorted((left, right) => order.reduce((found, key, i) => found || compareAt(left[i], right[i], key), 0));
}

function sortPlan({ types, rows }, ways, global, partitions) {
  const input = rowsPlan(types, rows, partitions);
  const order = ways.slice(0, types.length).map((way, i) => ({ ...way, expression: input.output[i] }));
  return { plan: sort(order, global, input), expected: sorted(rows, order) };
}

describe.each(runners())('%s', (_, { run }) => {
  test('a sort is a stable sort of the rows', async () => {
    const property = fc.asyncProperty(tables, directions, fc.boolean(), async (table, ways, global) => {
      const { plan, expected } = sortPlan(table, ways, global, global ? 3 : 1);
      expect(await run(plan)).toEqual(expected);
    });
    await fc.assert(property, { numRuns: 80 });
  });

  test('a top-k is a slice of the sorted rows', async () => {
    const property = fc.asyncProperty(tables, directions, fc.nat(12), fc.nat(3), async (table, ways, count, offset) => {
      const { plan, expected } = sortPlan(table, ways, true, 3);
      expect(await run(limit(count, offset, plan))).toEqual(expected.slice(offset, offset + count));
    });
    await fc.assert(property, { numRuns: 60 });
  });

  test('a limit is a slice of the rows', async () => {
    const counts = fc.oneof(fc.nat(50), fc.constant(Infinity));
    const property = fc.asyncProperty(arbitraryTable(), counts, fc.nat(20), async ({ types, rows }, count, offset) => {
      expect(await run(limit(count, offset, rowsPlan(types, rows, 7)))).toEqual(rows.slice(offset, offset + count));
    });
    await fc.assert(property, { numRuns: 40 });
  });
});
