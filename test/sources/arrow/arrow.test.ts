import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { selectBatch } from '../../../src/columns/batch.js';
import { batchOf, readRows } from '../../../src/columns/values.js';
import { tableOfArrow } from '../../../src/sources/arrow/arrow-table.js';
import { source } from '../../../src/sources/arrow/index.js';
import { collectArrow } from '../../../src/sources/arrow/to-arrow.js';
import * as T from '../../../src/types/data-type.js';
import { catalogString } from '../../../src/types/type-names.js';
import { arbitraryTable } from '../../support/arbitraries.js';
import { withWorkspace } from '../../support/workspace.js';

const schemaOf = (types) => T.structType(types.map((type, i) => T.structField(`c${i}`, type)));

/** The rows are stored backwards and put in order by a selection, so that the vectors are not flat. */
function write(types, rows) {
  return withWorkspace(({ arena, scratch }) => {
    const order = arena.store(new Uint8Array(Uint32Array.from(rows.keys()).reverse().buffer));
    const batch = selectBatch(batchOf(types, rows.toReversed(), arena), order, rows.length, arena);
    return collectArrow([batch], scratch, schemaOf(types));
  });
}

async function read(arrowTable, maxSplitBytes = 1 << 20) {
  const table = tableOfArrow(arrowTable);
  const splits = await table.planScan({ fields: [...table.schema.fields.keys()], filters: [], maxSplitBytes });
  const rows = [];
  withWorkspace((workspace) => {
    for (const split of structuredClone(splits)) {
      for (const batch of source.read(split, workspace)) rows.push(...readRows(batch, workspace.heap));
    }
  }, 7);
  return { types: table.schema.fields.map(({ dataType }) => catalogString(dataType)), rows };
}

const tableOf = (data) => new arrow.Table({ c: arrow.makeVector(data) });

async function readColumn(vector) {
  const { types, rows } = await read(new arrow.Table({ c: vector }));
  return [types[0], rows.map(([value]) => value)];
}

describe('to Arrow and back', () => {
  it('keeps every value of every type, through IPC, slices and small splits', async () => {
    const tables = arbitraryTable().filter(
      ({ types }) => !types.some((type) => T.containsType(type, ({ kind }) => kind === 'calendarInterval')),
    );
    await fc.assert(
      fc.asyncProperty(
        tables,
        fc.nat(12),
        fc.integer({ min: 1, max: 400 }),
        async ({ types, rows }, skipped, bytes) => {
          const table = arrow.tableFromIPC(arrow.tableToIPC(await write(types, rows)));
          const start = Math.min(skipped, rows.length);
          expect(await read(table.slice(start), bytes)).toEqual({
            types: types.map(catalogString),
            rows: rows.slice(start),
          });
        },
      ),
      { numRuns: 300 },
    );
  });

  it('keeps calendar intervals and nulls without a type', async () => {
    const rows = [
      [[-1, 2, -3n], null],
      [null, null],
    ];
    const table = await write([T.CALENDAR_INTERVAL, T.NULL], rows);
    expect(await read(table)).toEqual({ types: ['interval', 'void'], rows });
    await expect(write([T.CALENDAR_INTERVAL], [[[0, 0, 2n ** 62n]]])).rejects.toThrow('ARROW_OVERFLOW');
  });

  it('gives values that apache-arrow reads alike', async () => {
    const types = [T.STRING, T.BOOLEAN, T.decimalType(5, 2), T.arrayType(T.INTEGER), T.TIMESTAMP];
    const table = await write(types, [['longer than twelve bytes', true, -5n, [1, null], 1_000_001n]]);
    const [text, flag, decimal, list] = types.map((_, i) => table.getChildAt(i).get(0));
    expect([text, flag, String(decimal), [...list]]).toEqual(['longer than twelve bytes', true, '-5', [1, null]]);
    expect(table.getChildAt(4).data[0].values).toEqual(BigInt64Array.of(1_000_001n));
  });
});

describe('types that only Arrow has', () => {
  const long = 'more than twelve bytes';
  const item = new arrow.Field('item', new arrow.Int32(), true);
  it.each([
    [new arrow.Uint8(), [255, null], 'smallint', [255, null]],
    [new arrow.Uint16(), [65535], 'int', [65535]],
    [new arrow.Uint32(), [2 ** 32 - 1], 'bigint', [2n ** 32n - 1n]],
    [new arrow.Uint64(), [2n ** 64n - 1n], 'decimal(20,0)', [2n ** 64n - 1n]],
    [new arrow.Float16(), [1.5, -Infinity, 2 ** -24], 'float', [1.5, -Infinity, 2 ** -24]],
    [new arrow.LargeUtf8(), ['a', null, long], 'string', ['a', null, long]],
    [new arrow.Utf8View(), ['a', null, long], 'string', ['a', null, long]],
    [
      new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()),
      [long, null, 'b', long],
      'string',
      [long, null, 'b', long],
    ],
    [new arrow.FixedSizeBinary(2), [null, Uint8Array.of(1, 2)], 'binary', [null, Uint8Array.of(1, 2)]],
    [new arrow.FixedSizeList(1, item), [[1], null, [3]], 'array<int>', [[1], null, [3]]],
    [new arrow.DateMillisecond(), [new Date('1969-12-31')], 'date', [-1]],
    [new arrow.TimestampMillisecond('UTC'), [5], 'timestamp', [5000n]],
    [new arrow.DurationSecond(), [2n], 'interval day to second', [2_000_000n]],
  ])('reads %s', async (type, values, name, expected) => {
    expect(await readColumn(arrow.vectorFromArray(values, type))).toEqual([name, expected]);
  });

  it('rounds nanoseconds down', async () => {
    const data = arrow.makeData({ type: new arrow.TimestampNanosecond(), data: BigInt64Array.of(1999n, -1n) });
    expect(await readColumn(arrow.makeVector(data))).toEqual(['timestamp_ntz', [1n, -1n]]);
  });

  it('believes the data over a field that claims to have no nulls', () => {
    const schema = new arrow.Schema([new arrow.Field('c', new arrow.Int32(), false)]);
    const { data } = new arrow.Table({ c: arrow.vectorFromArray([null], new arrow.Int32()) }).batches[0];
    const table = { schema, batches: [{ data }] };
    expect(tableOfArrow(table).schema.fields[0].nullable).toBe(true);
  });
});

describe('tables that cannot be read', () => {
  it('names a column of a type that SQL lacks', () => {
    const table = new arrow.Table({
      at: arrow.vectorFromArray([Uint32Array.of(1, 0, 0, 0)], new arrow.Decimal(0, 39)),
    });
    expect(() => tableOfArrow(table)).toThrow(/UNSUPPORTED_ARROWTYPE.*`at`/);
  });

  it.each([
    ['a decimal beyond its precision', { type: new arrow.Decimal(0, 2), data: Uint32Array.of(100, 0, 0, 0) }],
    ['seconds beyond a timestamp', { type: new arrow.TimestampSecond(), data: BigInt64Array.of(2n ** 60n) }],
    ['offsets past the text', { type: new arrow.Utf8(), valueOffsets: Int32Array.of(0, 9), data: new Uint8Array(2) }],
    ['too few values', { type: new arrow.Int32(), length: 3, data: Int32Array.of(1) }],
  ])('refuses %s', async (_, properties) => {
    await expect(read(tableOf(arrow.makeData(properties)))).rejects.toThrow(/INVALID_ARROW_VALUE.*`c`/);
  });
});
