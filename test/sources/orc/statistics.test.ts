import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as T from '../../../src/types/data-type.js';
import { compareValues } from '../../../src/types/value.js';
import { arbitraryFlatType, arbitraryValue } from '../../support/arbitraries.js';
import { planScan, scan } from '../columnar/scan.js';
import { openOrc, schemaOf, writeOrc } from './files.js';

const inStripesOf = (rows) => ({ options: { 'orc.stripe.row.count': String(rows), compression: 'none' } });

function passes({ kind, value }, stored) {
  if (kind === 'isNull' || kind === 'isNotNull') return (stored === null) === (kind === 'isNull');
  return stored !== null && kind.includes('<=>'[Math.sign(compareValues(stored, value)) + 1]);
}

test('pruning never loses a row', async () => {
  const cases = arbitraryFlatType.chain((type) =>
    fc.tuple(fc.constant(type), fc.array(arbitraryValue(type), { minLength: 1, maxLength: 9 })),
  );
  const property = fc.asyncProperty(cases, fc.integer({ min: 1, max: 4 }), async ([type, values], rows) => {
    const path = await writeOrc(
      schemaOf({ a: type }),
      values.map((value) => [value]),
      inStripesOf(rows),
    );
    const table = await openOrc(path);
    const all = (await scan(table)).flat();
    const value = all.findLast((one) => one !== null);
    for (const kind of ['isNull', 'isNotNull', ...(value === undefined ? [] : ['=', '<', '<=', '>', '>='])]) {
      const filter = { kind, field: 0, value };
      const kept = (await scan(table, { filters: [filter] })).flat();
      expect(kept.filter((one) => passes(filter, one))).toEqual(all.filter((one) => passes(filter, one)));
    }
  });
  await fc.assert(property, { numRuns: 250 });
});

test.each([
  [T.BOOLEAN, [false, true]],
  [T.BYTE, [-1, 1]],
  [T.LONG, [-(2n ** 63n), 2n ** 63n - 1n]],
  [T.FLOAT, [-1.5, 1.5]],
  [T.decimalType(38, 37), [-1n, 10n ** 37n]],
  [T.STRING, ['\uffff', '😀']],
  [T.DATE, [-400_000, 1]],
  [T.TIMESTAMP, [0n, 10n ** 12n]],
  [T.TIMESTAMP_NTZ, [0n, 1n]],
])('stripes are skipped by their bounds: %j', async (type, [low, high]) => {
  const table = await openOrc(await writeOrc(schemaOf({ a: type }), [[low], [high], [null]], inStripesOf(1)));
  expect(await scan(table, { filters: [{ kind: '=', field: 0, value: low }] })).toEqual([[low]]);
  expect(await scan(table, { filters: [{ kind: '>=', field: 0, value: high }] })).toEqual([[high]]);
  expect(await scan(table, { filters: [{ kind: 'isNull', field: 0 }] })).toEqual([[null]]);
});

test.each(['z', 'é', '\u007f', 'a😀'])('a long string of %j gets shorter bounds, or none', async (unit) => {
  const value = unit.repeat(2000);
  const table = await openOrc(await writeOrc(schemaOf({ a: T.STRING }), [[value]]));
  expect(await planScan(table, { filters: [{ kind: '=', field: 0, value }] })).toHaveLength(1);
  const stripes = await planScan(table, { filters: [{ kind: '>', field: 0, value: '😀' }] });
  expect(stripes).toHaveLength(unit === '\u007f' ? 1 : 0);
});

test("a table's statistics come from all its footers", async () => {
  const schema = schemaOf({ id: T.INTEGER, name: T.STRING });
  const first = await writeOrc(
    schema,
    [
      [1, 'ab'],
      [2, null],
    ],
    inStripesOf(1),
  );
  const second = await writeOrc(schema, [
    [2, 'wxyz'],
    [2, null],
  ]);
  expect((await openOrc([first, second])).statistics()).toEqual({
    rows: 4,
    columns: [
      { min: 1, max: 2, distinct: 2, nullFraction: 0 },
      { min: 'ab', max: 'wxyz', nullFraction: 0.5, averageBytes: 3 },
    ],
  });
});
