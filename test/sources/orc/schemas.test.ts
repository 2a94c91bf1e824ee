import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as T from '../../../src/types/data-type.js';
import { catalogString } from '../../../src/types/type-names.js';
import { testSession } from '../../support/session.js';
import { folder, openOrc, orcBytes, readOrc, save, schemaOf, writeOrc } from './files.js';

async function readAs(stored, value, wanted) {
  const path = await writeOrc(schemaOf({ a: stored }), [[value], [null]]);
  return (await readOrc(path, { schema: schemaOf({ a: wanted }) })).flat();
}

const named = (cases) => cases.map((row) => [catalogString(row[0]), catalogString(row[2]), ...row]);

test.each(
  named([
    [T.BYTE, -3, T.LONG, -3n],
    [T.SHORT, -300, T.DOUBLE, -300],
    [T.INTEGER, 7, T.FLOAT, 7],
    [T.INTEGER, -7, T.decimalType(30, 20), -7n * 10n ** 20n],
    [T.LONG, 5n, T.BYTE, 5],
    [T.FLOAT, Math.fround(0.1), T.DOUBLE, Math.fround(0.1)],
    [T.decimalType(5, 3), -12_355n, T.decimalType(4, 2), -1236n],
    [T.decimalType(5, 3), 12_345n, T.decimalType(30, 5), 1_234_500n],
    [T.STRING, 'A', T.BINARY, Uint8Array.of(65)],
    [T.TIMESTAMP_NTZ, 9n, T.LONG, 9n],
    [T.arrayType(T.INTEGER), [1, null], T.arrayType(T.LONG), [1n, null]],
    [schemaOf({ x: T.INTEGER, y: T.STRING }), [1, 'b'], schemaOf({ Y: T.STRING, z: T.DATE }), ['b', null]],
    [schemaOf({ x: T.INTEGER }), [1], schemaOf({ z: T.DATE }), [null]],
  ]),
)('%s is read as %s', async (_, __, stored, value, wanted, expected) => {
  expect(await readAs(stored, value, wanted)).toEqual([expected, null]);
});

test.each(
  named([
    [T.INTEGER, 128, T.BYTE, /`a` of the stripe at byte 3, a value is too large for "TINYINT"/],
    [T.INTEGER, 100, T.decimalType(2, 0), /too large/],
    [T.STRING, '1', T.INTEGER, /ORC_COLUMN_DATA_TYPE_MISMATCH.*`a`.*STRING.*"INT"/],
    [T.DOUBLE, 1, T.LONG, /MISMATCH/],
    [T.TIMESTAMP_NTZ, 1n, T.TIMESTAMP, /MISMATCH/],
    [T.arrayType(T.INTEGER), [], T.INTEGER, /MISMATCH/],
    [T.INTEGER, 1, T.arrayType(T.INTEGER), /MISMATCH/],
  ]),
)('%s is not read as %s', async (_, __, stored, value, wanted, error) => {
  await expect(readAs(stored, value, wanted)).rejects.toThrow(error);
});

test("Hive's unnamed columns are found by position", async () => {
  const path = await writeOrc(schemaOf({ _col0: T.INTEGER, _col1: T.STRING }), [[1, 'x']]);
  const schema = schemaOf({ id: T.LONG, name: T.STRING, added: T.DATE });
  expect(await readOrc(path, { schema })).toEqual([[1n, 'x', null]]);
  expect(await readOrc(path, { schema: schemaOf({ _col1: T.STRING }) })).toEqual([['x']]);
});

test('an option finds any columns by position', async () => {
  const path = await writeOrc(schemaOf({ a: T.INTEGER }), [[1]]);
  const schema = schemaOf({ b: T.INTEGER });
  expect(await readOrc(path, { schema })).toEqual([[null]]);
  expect(await readOrc(path, { schema, options: { 'orc.force.positional.evolution': 'true' } })).toEqual([[1]]);
});

test('the first file gives the schema, unless all are merged', async () => {
  const paths = [
    save(Buffer.alloc(0)),
    await writeOrc(schemaOf({ a: T.INTEGER }), [[1]]),
    await writeOrc(schemaOf({ b: T.STRING, A: T.INTEGER }), [['x', 2]]),
  ];
  expect(await readOrc(paths)).toEqual([[1], [2]]);
  expect(await readOrc(paths, { options: { mergeschema: 'true' } })).toEqual([
    [1, null],
    [2, 'x'],
  ]);
});

test('a file without rows keeps its schema, with any names', async () => {
  const schema = T.structType(['__proto__', 'a b.`c`', 'é'].map((name) => T.structField(name, T.INTEGER)));
  const path = await writeOrc(schema, []);
  expect((await openOrc(path)).schema).toEqual(schema);
  expect(await readOrc(path)).toEqual([]);
});

const nested = (depth) => (depth === 0 ? T.INTEGER : T.arrayType(nested(depth - 1)));

test.each([
  [T.NULL, {}, /UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE/],
  [T.arrayType(T.CALENDAR_INTERVAL), {}, /UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE/],
  [T.structType([]), {}, /EMPTY_SCHEMA/],
  [nested(100), {}, /nested more than 100 deep/],
  [T.INTEGER, { compression: 'lzo' }, /LZO/],
  [T.INTEGER, { compression: 'gzip' }, /INVALID_OPTION_VALUE/],
  [T.INTEGER, { 'orc.dictionary.key.threshold': '2' }, /INVALID_OPTION_VALUE/],
])('what cannot be written is refused: %#', async (type, options, error) => {
  await expect(orcBytes(schemaOf({ a: type }), [], { options })).rejects.toThrow(error);
});

const spark = testSession({ 'spark.flintframe.driverTaskBytes': '0' });

test('a session writes and reads ORC on its workers', async () => {
  const path = join(folder, 'session');
  const rows = await spark.sql("SELECT id, concat('w', id % 5) AS word FROM range(0, 50000, 1, 2)");
  await rows.write.orc(path);
  expect(readdirSync(path).filter((name) => name.endsWith('.zstd.orc'))).not.toEqual([]);
  const totals = spark.read.orc(path).where("word = 'w1' AND id >= 10").selectExpr('count(*)', 'sum(id)');
  expect(await totals.toHiveStrings()).toEqual(['9998\t249984993']);
  expect(await spark.read.orc(path).count()).toBe(50_000);
});
