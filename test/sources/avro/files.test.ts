import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeLong } from '../../../src/avro/single-values.js';
import { decodeXz } from '../../../src/sources/codecs/xz/decode.js';
import { encodeXz } from '../../../src/sources/codecs/xz/encode.js';
import { folderOf, newPath } from '../../support/folders.js';
import { hiveRows, testSession } from '../../support/session.js';
import { expectDamageToBeSurvived } from '../columnar/damage.js';
import { openFiles, planScan, scan } from '../columnar/scan.js';
import { CODECS, everyType, fileBytes, fileOf, record } from './tables.js';

const spark = testSession();
const reader = (options = {}) => spark.read.format('avro').options(options);
const rowsOf = (path, options?) => reader(options).load(path).toHiveStrings();
const longs = (...values) => Buffer.concat(values.map(encodeLong));
const suit = { type: 'enum', name: 'Suit', symbols: ['A', 'B'] };

async function save(sql, options = {}) {
  const folder = newPath();
  await (await spark.sql(sql)).write.format('com.databricks.spark.avro').options(options).save(folder);
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.avro')),
  );
}

async function withSetting(key, value, work) {
  spark.conf.set(key, value);
  return work().finally(() => spark.conf.unset(key));
}

test.each(CODECS)('every type comes back with %s', async (compression) => {
  const path = await save(everyType(1000), { compression });
  expect(path).toMatch(compression === 'uncompressed' ? /\d\.avro$/ : `.${compression}.avro`);
  expect(await rowsOf(path)).toEqual(await hiveRows(spark, everyType(1000)));
});

test('any columns can be read alone, in splits and batches of any size', async () => {
  const table = await openFiles('avro', await save(everyType(2000), { compression: 'uncompressed' }));
  const whole = await scan(table);
  expect((await planScan(table, { maxSplitBytes: 50_000 })).length).toBeGreaterThan(3);
  expect(Math.abs(table.statistics().rows - 2000)).toBeLessThan(200);
  const request = fc.record({
    fields: fc.shuffledSubarray([...table.schema.fields.keys()], { maxLength: 3 }),
    maxSplitBytes: fc.integer({ min: 20_000, max: 300_000 }),
    batchRows: fc.integer({ min: 100, max: 5000 }),
  });
  const property = fc.asyncProperty(request, async (chosen) => {
    expect(await scan(table, chosen)).toEqual(whole.map((row) => chosen.fields.map((field) => row[field])));
  });
  await fc.assert(property, { numRuns: 12 });
});

test('a time of day keeps its precision', async () => {
  const frame = reader().load(await save(`SELECT CAST('12:34:56.789' AS TIME(3)) AS t`));
  expect([await frame.dtypes(), await frame.toHiveStrings()]).toEqual([[['t', 'time(3)']], ['12:34:56.789']]);
});

test('each record is in one split, wherever the file is cut', async () => {
  const table = await openFiles(
    'avro',
    fileOf(record({ n: 'int' }), [{ n: 1 }, { n: 2 }], { note: '0123456789abcdef' }),
  );
  for (const maxSplitBytes of [1, 7, 16]) expect(await scan(table, { maxSplitBytes })).toEqual([[1], [2]]);
});

test('longs of every length, and lists of any size, come back', async () => {
  const values = [...Array(63).keys()].flatMap((bits) => [2n ** BigInt(bits), -(2n ** BigInt(bits + 1))]);
  const table = await openFiles('avro', fileOf(record({ n: 'long' }), values.map(encodeLong)));
  expect((await scan(table)).flat()).toEqual(values);
  const lists = [3, 5000, 0, 20_000, 1].map((length) => Array.from({ length }, (_, i) => [i]));
  const schema = record({ l: { type: 'array', items: { type: 'array', items: 'int' } } });
  const rows = await scan(
    await openFiles(
      'avro',
      fileOf(
        schema,
        lists.map((l) => ({ l })),
      ),
    ),
  );
  expect(JSON.stringify(rows.map(([list]) => list))).toBe(JSON.stringify(lists));
  const inSizedBlocks = fileOf(record({ l: { type: 'array', items: 'int' }, n: 'int' }), [
    longs(-2, 2, 7, 8, 1, 9, 0, 5),
  ]);
  expect([await rowsOf(inSizedBlocks), await reader().load(inSizedBlocks).select('n').toHiveStrings()]).toEqual([
    ['[7,8,9]\t5'],
    ['5'],
  ]);
});

test('unions become one type or a struct, and can be written back', async () => {
  const schema = record({ u: ['null', 'int', 'string'], n: ['int', 'long', 'null'], e: ['null', suit] });
  const path = fileOf(schema, [
    { u: null, n: 1, e: 'B' },
    { u: 1, n: 2 ** 40, e: null },
    { u: 'x', n: null, e: 'A' },
  ]);
  const expected = [
    'NULL\t1\tB',
    '{"member0":1,"member1":null}\t1099511627776\tNULL',
    '{"member0":null,"member1":"x"}\tNULL\tA',
  ];
  expect(await rowsOf(path)).toEqual(expected);
  const stable = reader({ enableStableIdentifiersForUnionType: true, stableIdentifierPrefixForUnionType: 'as_' });
  expect((await stable.load(path).schema()).catalogString).toBe(
    'struct<u:struct<as_int:int,as_string:string>,n:bigint,e:string>',
  );
  const copy = newPath();
  await reader().load(path).write.format('avro').option('avroSchema', JSON.stringify(schema)).save(copy);
  expect(await rowsOf(copy)).toEqual(expected);
});

test("a reader's schema renames, promotes and fills in", async () => {
  const path = fileOf(record({ a: 'int', b: ['null', 'float'], e: suit, gone: 'string' }), [
    { a: 1, b: 0.5, e: 'B', gone: 'x' },
  ]);
  const evolved = (fields) => ({ avroSchema: JSON.stringify(record(fields)) });
  const options = evolved({
    renamed: { field: { type: ['null', 'double'], aliases: ['a'] } },
    b: 'double',
    e: { ...suit, symbols: ['A', 'Z'], default: 'Z' },
    added: { field: { type: { type: 'map', values: 'long' }, default: { k: 7 } } },
  });
  expect(await rowsOf(path, options)).toEqual(['1.0\t0.5\tZ\t{"k":7}']);
  const avroSchemaUrl = newPath('a.avsc');
  writeFileSync(avroSchemaUrl, `\ufeff/* A comment */\r\n${options.avroSchema}`);
  expect(await rowsOf(path, { avroSchemaUrl })).toHaveLength(1);
  for (const fields of [{ added: 'int' }, { a: 'string' }, { b: ['null', 'int'] }, { e: { ...suit, symbols: ['A'] } }])
    await expect(rowsOf(path, evolved(fields))).rejects.toThrow(/AVRO_SCHEMAS_DO_NOT_MATCH.*a\.avro/);
  await expect(rowsOf(path, { avroSchema: '{"type": "recor"}' })).rejects.toThrow(/INVALID_AVRO_SCHEMA.*recor/);
});

test('a Spark schema matches by name or position, and widens', async () => {
  const path = await save(`SELECT 1 AS a, 1.5 AS d, DATE '2020-01-02' AS day, 2Y AS b`);
  const read = (schema, options?) => reader(options).schema(schema).load(path);
  expect(await read('D DECIMAL(30, 3), x INT, A BIGINT, day TIMESTAMP_NTZ, b TINYINT').toHiveStrings()).toEqual([
    '1.500\tNULL\t1\t2020-01-02 00:00:00\t2',
  ]);
  expect(await read('x INT, y DECIMAL(2, 1)', { positionalFieldMatching: true }).select('y').toHiveStrings()).toEqual([
    '1.5',
  ]);
  for (const schema of ['a STRING', 'd DECIMAL(5, 0)'])
    await expect(read(schema).collect()).rejects.toThrow(/AVRO_INCOMPATIBLE_READ_TYPE/);
});

test('recursion is cut off where the user says', async () => {
  const path = fileOf(record({ n: 'int', next: ['null', 'Row'] }), [
    { n: 1, next: { n: 2, next: { n: 3, next: null } } },
  ]);
  await expect(rowsOf(path)).rejects.toThrow(/recursiveFieldMaxDepth/);
  expect(await rowsOf(path, { recursiveFieldMaxDepth: 2 })).toEqual(['1\t{"n":2}']);
  const endless = fileOf(record({ n: 'int', next: 'Row' }), [longs(...Array(3000).fill(0))]);
  await expect(rowsOf(endless, { recursiveFieldMaxDepth: 1 })).rejects.toThrow(/nested more than 2000 deep/);
});

test('files are chosen and merged, and one of plain values has one column', async () => {
  const folder = folderOf({
    'a.AVRO': fileBytes(record({ a: 'int' }), [{ a: 1 }]),
    b: fileBytes('string', ['x']),
    'c.avro': '',
  });
  expect(await rowsOf(folder, { mergeSchema: true })).toEqual(['1\tNULL', 'NULL\tx']);
  expect(await rowsOf(folder, { ignoreExtension: false })).toEqual(['1']);
  expect(
    await reader()
      .load(await save(everyType(0)))
      .columns(),
  ).toHaveLength(21);
});

test("a writer's schema is followed, and what does not fit it is refused", async () => {
  const as = (type) => ({ avroSchema: JSON.stringify(record({ spare: ['null', 'int'], v: type })) });
  const decimal = { logicalType: 'decimal', precision: 5, scale: 2 };
  for (const [sql, type, text] of [
    [
      `TIMESTAMP '1969-12-31 23:59:59.9999'`,
      { type: 'long', logicalType: 'timestamp-millis' },
      '1969-12-31 23:59:59.999',
    ],
    ['-128.01', { type: 'bytes', ...decimal }, '-128.01'],
    ['-128.01', { type: 'fixed', name: 'F', size: 20, ...decimal }, '-128.01'],
    [`X'6162'`, { type: 'fixed', name: 'F', size: 2 }, 'ab'],
  ])
    expect(await rowsOf(await save(`SELECT ${sql} AS v`, as(type)))).toEqual([`NULL\t${text}`]);
  for (const [sql, options, error] of [
    ['INT(NULL) AS v', as('int'), /AVRO_CANNOT_WRITE_NULL_FIELD.*field v/],
    [`'C' AS v`, as(suit), /AVRO_CANNOT_WRITE_VALUE.*'C'/],
    [`X'61' AS v`, as({ type: 'fixed', name: 'F', size: 2 }), /1 bytes/],
    ['1 AS v', as('string'), /"INT" cannot become string/],
    ['1 AS w', as('int'), /field w.*schema lacks it/],
    ['1 AS spare', as('int'), /field v.*data lacks it/],
    ['1 AS `a b`', {}, /INVALID_COLUMN_NAME_AS_PATH/],
    ['map(1, 2) AS m', {}, /UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE/],
    ['1 AS v', { compression: 'lzo' }, /CODEC_NOT_AVAILABLE/],
  ])
    await expect(save(`SELECT ${sql}`, options)).rejects.toThrow(error);
  const named = await save('SELECT 1 AS v', { recordName: 'Mine', recordNamespace: 'a.b' });
  expect(readFileSync(named, 'latin1')).toContain('"name":"Mine","namespace":"a.b"');
});

test('ancient dates follow the calendar of the file, or else the option', async () => {
  const path = fileOf(record({ d: { type: 'int', logicalType: 'date' } }), [{ d: -353_914 }]);
  expect([await rowsOf(path), await rowsOf(path, { datetimeRebaseMode: 'LEGACY' })]).toEqual([
    ['1001-01-07'],
    ['1001-01-01'],
  ]);
  await expect(rowsOf(path, { datetimeRebaseMode: 'EXCEPTION' })).rejects.toThrow(/READ_ANCIENT_DATETIME.*Avro/);
  const saveAs = (mode) => withSetting('spark.sql.avro.datetimeRebaseModeInWrite', mode, () => save(everyType(9)));
  expect(await rowsOf(await saveAs('LEGACY'))).toEqual(await hiveRows(spark, everyType(9)));
  await expect(saveAs('EXCEPTION')).rejects.toThrow(/WRITE_ANCIENT_DATETIME/);
});

test('damage is named with its offset, and what comes before it can be kept', async () => {
  const schema = record({ s: 'string' });
  const good = fileBytes(schema, [{ s: 'x' }]);
  const folder = folderOf({ a: Buffer.concat([good, longs(1, 50, 0)]) });
  await expect(rowsOf(folder)).rejects.toThrow(`${folder}/a at byte ${good.length}: it is cut short`);
  expect(await rowsOf(folder, { ignoreCorruptFiles: true })).toEqual(['x']);
  const doubling = [...Array(40).keys()].reduce((inner, i) => record({ a: inner, b: inner.name }, `R${i}`), record({}));
  for (const [path, reason] of [
    [folderOf({ a: 'id,name' }), /not an Avro file/],
    [fileOf(schema, [], { 'avro.codec': 'lzo' }), /codec 'lzo' is unknown/],
    [fileOf(schema, [longs(2 ** 40)]), /length is negative or too large/],
    [fileOf(schema, [longs(0, 0)]), /more bytes than its records/],
    [fileOf(record({}), [], {}, 2 ** 50), /claims/],
    [fileOf(record({ l: { type: 'array', items: 'null' } }), [longs(2 ** 40, 0)]), /too large/],
    [
      fileOf(record({ d: { type: 'bytes', logicalType: 'decimal', precision: 1 } }), [{ d: 'x' }]),
      /more than the 1 digits/,
    ],
    [fileOf(doubling, []), /more than 200000 fields/],
  ])
    await expect(rowsOf(path)).rejects.toThrow(reason);
});

test('damaged files give rows or an error that names them', async () => {
  const files = [];
  for (const compression of [...CODECS, 'uncompressed', 'uncompressed'])
    files.push(readFileSync(await save(everyType(60), { compression })));
  await expectDamageToBeSurvived(files, 150, 'avro');
});

test('xz gives back any bytes', () => {
  const piece = fc
    .tuple(fc.uint8Array({ maxLength: 40 }), fc.nat(30))
    .map(([bytes, times]) => Buffer.concat(Array(times).fill(bytes)));
  const property = fc.property(fc.array(piece), fc.integer({ min: 1, max: 9 }), (pieces, level) => {
    const text = Buffer.concat([...pieces, ...pieces.toReversed()]);
    return decodeXz(encodeXz(text, level), text.length).equals(text);
  });
  fc.assert(property, { numRuns: 50 });
  const noise = Buffer.from(Uint8Array.from({ length: 80_000 }, (_, i) => Math.sin(i) * 1e9));
  expect(decodeXz(encodeXz(noise, 6), noise.length).equals(noise)).toBe(true);
});
