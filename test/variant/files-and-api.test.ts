import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { Decimal, functions as F, types, Variant } from '../../src/index.js';
import { printed } from '../api/printed.js';
import { folderOf, newPath } from '../support/folders.js';
import { testSession } from '../support/session.js';

const spark = testSession({ 'spark.flintframe.driverTaskBytes': '0b' });
const TABLE = `SELECT id, v, array(v) AS list, named_struct('v', v) AS nested FROM
  (SELECT id, parse_json(IF(id % 3 = 0, NULL, concat('{"a":', id, ',"b":["', repeat('x', int(id % 20)), '"]}'))) AS v FROM range(5000))`;
const sorted = async (frame) => (await frame.toHiveStrings()).sort();

test('a variant is a value of JavaScript', async () => {
  const given = Variant.parseJson('{"n":9007199254740993,"list":[1,0.10,null]}');
  const [{ v }] = await spark.range(1).select(F.lit(given).as('v')).collect();
  expect(v.toJavaScript()).toEqual({ n: 9007199254740993n, list: [1, new Decimal(1n, 1), null] });
  expect(inspect(v)).toBe('Variant({"list":[1,0.1,null],"n":9007199254740993})');
  const frame = spark.createDataFrame([{ v }]);
  expect(await printed(() => frame.select(F.variant_get('v', '$.list').as('l')).show())).toContain('|[1,0.1,null]|');
  expect(() => Variant.parseJson('{')).toThrow(/MALFORMED_RECORD_IN_PARSING/);
});

test("a variant reaches a task's function, and comes back", async () => {
  const wrap = F.udf((v) => Variant.parseJson(`[${v}]`), types.variant);
  const frame = spark.range(2).select(wrap(F.col('id').cast('variant')));
  expect(await sorted(frame)).toEqual(['[0]', '[1]']);
  expect((await frame.rdd.map((row) => row.get(0)).collect()).map(String)).toEqual(['[0]', '[1]']);
});

test('variants survive a shuffle and Parquet', async () => {
  const [frame, path] = [await spark.sql(TABLE), newPath()];
  await frame.repartition(3).write.parquet(path);
  expect(await sorted(spark.read.parquet(path))).toEqual(await sorted(frame));
  expect(await spark.read.parquet(path).where('v:a::int > 4000').count()).toBe(666);
});

test.each([
  ['json', '{"a":1}\n[1,2]\n"x"\nnull\n{"a"\n', {}, ['"x"', 'NULL', '[1,2]', 'null', '{"a":1}']],
  ['csv', 'a,b\n1,x\n2.5,\n', { header: true }, ['{"a":1,"b":"x"}', '{"a":2.5,"b":null}']],
  ['xml', '<r><ROW k="1"><a>x</a><a>2</a></ROW></r>', { rowTag: 'ROW' }, ['{"_k":1,"a":["x",2]}']],
])('singleVariantColumn in %s', async (format, text, options, expected) => {
  const folder = folderOf({ data: text });
  const reader = () => spark.read.format(format).options({ ...options, singleVariantColumn: 'v' });
  expect(await sorted(reader().load(folder))).toEqual(expected);
  expect(await reader().load(folder).count()).toBe(expected.length);
  expect(await sorted(reader().schema('_corrupt_record STRING, v VARIANT').load(folder).select('v'))).toEqual(expected);
  await expect(reader().schema('a INT').load(folder).count()).rejects.toThrow(/INVALID_SINGLE_VARIANT_COLUMN/);
});

test.each(['json', 'xml'])('a variant column is written to %s, and read again', async (format) => {
  const [frame, path] = [await spark.sql(`SELECT parse_json('{"a":[1,"x"],"b":true}') AS v`), newPath()];
  const options = format === 'xml' ? { rowTag: 'r' } : {};
  await frame.write.format(format).options(options).save(path);
  const again = spark.read.format(format).options(options).schema('v VARIANT').load(path);
  expect(await sorted(again)).toEqual(await sorted(frame));
});

test('a CSV column is read as variants', async () => {
  const frame = spark.read.schema('a VARIANT, b VARIANT').csv(folderOf({ data: '1,true\nx,\n' }));
  expect(await sorted(frame)).toEqual(['"x"\tNULL', '1\ttrue']);
});

test.each(['csv', 'orc', 'avro'])('%s files cannot be written with variants', async (format) => {
  const frame = await spark.sql("SELECT parse_json('1') AS v");
  await expect(frame.write.format(format).save(newPath())).rejects.toThrow(/UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE/);
});

test('Arrow gets the two parts of a variant', async () => {
  const v = Variant.parseJson('{"a":[1,2]}');
  const table = await spark.createDataFrame([{ v }, { v: null }]).toArrow();
  const [parts, missing] = table.getChild('v');
  expect([new Variant(parts.value, parts.metadata).toString(), missing]).toEqual(['{"a":[1,2]}', null]);
});
