import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mayMatch } from '../../../src/sources/columnar/pruning.js';
import * as T from '../../../src/types/data-type.js';
import { compareValues } from '../../../src/types/value.js';
import { arbitraryFlatType, arbitraryRows } from '../../support/arbitraries.js';
import { openParquet, planScan, scan } from './scan.js';
import { writeColumn, writeTable } from './write.js';

const on = (kind, value, field = 0) => ({ kind, field, value });

function passes(filter, value) {
  if (filter.kind === 'or') return filter.filters.some((part) => passes(part, value));
  if (filter.kind === 'and') return filter.filters.every((part) => passes(part, value));
  if (filter.kind === 'isNull' || value === null) return filter.kind === 'isNull' && value === null;
  if (filter.kind === 'isNotNull') return true;
  if (filter.kind === 'startsWith') return value.startsWith(filter.prefix);
  if (filter.kind === 'in') return filter.values.some((candidate) => compareValues(value, candidate) === 0);
  const order = compareValues(value, filter.value);
  return { '=': order === 0, '<': order < 0, '<=': order <= 0, '>': order > 0, '>=': order >= 0 }[filter.kind];
}

function filtersFor(values) {
  const simple = [
    on('isNull'),
    on('isNotNull'),
    ...values.flatMap((value) => ['=', '<', '<=', '>', '>='].map((kind) => on(kind, value))),
    ...values
      .filter((value) => typeof value === 'string')
      .map((value) => ({ kind: 'startsWith', field: 0, prefix: [...value].slice(0, 4).join('') })),
  ];
  return [
    ...simple,
    { kind: 'in', field: 0, values },
    ...['and', 'or'].map((kind) => ({ kind, filters: simple.slice(-2) })),
  ];
}

test('pruning never loses a row that passes', async () => {
  const columns = arbitraryFlatType.chain((type) => fc.tuple(fc.constant(type), arbitraryRows([type], 12)));
  const property = fc.asyncProperty(columns, fc.integer({ min: 1, max: 4 }), async ([type, rows], rowGroupSize) => {
    const schema = T.structType([T.structField('c', type)]);
    const table = await openParquet(writeTable(schema, rows, { rowGroupSize, statisticsTruncateLength: 3 }), {
      schema,
    });
    const starts = (await planScan(table)).map((split) => split.chunks[0].start);
    for (const filter of filtersFor([...new Set(rows.flat())].filter((value) => value !== null))) {
      const kept = (await planScan(table, { filters: [filter] })).map((split) => starts.indexOf(split.chunks[0].start));
      const lost = rows.filter(
        ([value], row) => passes(filter, value) && !kept.includes(Math.floor(row / rowGroupSize)),
      );
      expect(lost).toEqual([]);
    }
  });
  await fc.assert(property, { numRuns: 150 });
});

const decimal = { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 9, converted_type: 'DECIMAL', precision: 20, scale: 2 };
const text = { type: 'BYTE_ARRAY', converted_type: 'UTF8' };

test.each([
  [{ type: 'INT32' }, [1, 2, 3, 4], on('>', 2), [3, 4]],
  [{ type: 'INT32' }, [1, 2, 3, 4], on('<=', 2), [1, 2]],
  [{ type: 'INT32' }, [1, 2, 3, 4], { kind: 'in', field: 0, values: [0, 5] }, []],
  [{ type: 'INT32' }, [1, 2, null, null], on('isNull'), [null, null]],
  [{ type: 'INT32' }, [1, 2, null, null], on('isNotNull'), [1, 2]],
  [{ type: 'INT32', converted_type: 'UINT_32' }, [1, 2, 3, 2 ** 31], on('>', 9n), [3n, 2n ** 31n]],
  [{ type: 'INT64', converted_type: 'TIMESTAMP_MILLIS' }, [1n, 2n, 3n, 4n], on('<', 2500n), [1000n, 2000n]],
  [{ type: 'DOUBLE' }, [1, 2, 3, 4], on('=', 3), [3, 4]],
  [{ type: 'DOUBLE' }, [1, NaN, 3, NaN], on('>', 9), [1, NaN, 3, NaN]],
  [decimal, [-2n, -1n, 0n, 1n], on('<', 0n), [-2n, -1n]],
  [text, ['a', 'b', 'z', 'é'], on('>', 'c'), ['z', 'é']],
  [text, ['aa', 'ab', 'ba', 'bb'], { kind: 'startsWith', field: 0, prefix: 'b' }, ['ba', 'bb']],
])('row groups of %j are skipped, case %#', async (element, values, filter, kept) => {
  const table = await openParquet(writeColumn(element, values, { rowGroupSize: 2 }));
  expect((await scan(table, { filters: [filter] })).flat()).toEqual(kept);
});

test('bounds follow a widened type, and a missing column is all null', async () => {
  const schema = T.structType([T.structField('c', T.decimalType(12, 2)), T.structField('absent', T.LONG)]);
  const table = await openParquet(writeColumn({ type: 'INT32' }, [1, 2], { rowGroupSize: 1 }), { schema });
  expect(await scan(table, { filters: [on('=', 200n), on('isNull', undefined, 1)] })).toEqual([[200n, null]]);
  expect(await scan(table, { filters: [on('=', 1n, 1)] })).toEqual([]);
});

test('a maximum that may have been cut short covers all that starts with it', () => {
  const range = { min: Buffer.from('a'), max: Buffer.from('ab'), isMaxPrefix: true };
  const matches = (value) => mayMatch(on('=', value), () => ({ mayHoldValue: true, range }));
  expect(['abz', 'ac'].map(matches)).toEqual([true, false]);
});

test('estimates come near the truth', async () => {
  const types = { sorted: T.LONG, scattered: T.INTEGER, name: T.STRING };
  const schema = T.structType(Object.entries(types).map(([name, type]) => T.structField(name, type)));
  const draws = fc.sample(fc.noBias(fc.nat(2999)), 20_000);
  const rows = draws.map((draw, i) => [BigInt(i >> 2) * 10n, draw * 1000, i % 4 ? `name${i % 5}` : null]);
  const path = writeTable(schema, rows, { rowGroupSize: 4000, encodings: Array(3).fill('RLE_DICTIONARY') });
  const { rows: count, columns } = (await openParquet(path)).statistics();
  expect(count).toBe(20_000);
  expect(columns[0]).toMatchObject({ min: 0n, max: 49_990n, distinct: 5000, nullFraction: 0 });
  expect(columns[1].distinct / 3000).toBeCloseTo(1, 1);
  expect(columns[2]).toEqual({ min: 'name0', max: 'name4', distinct: 5, nullFraction: 0.25, averageBytes: 5 });
});
