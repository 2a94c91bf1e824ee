import { expect, test } from 'vitest';
import { functions as F } from '../../../src/index.js';
import { hiveRows, testSession } from '../../support/session.js';
import { record } from './tables.js';

const spark = testSession();
const pair = JSON.stringify(record({ a: 'long', b: ['string', 'null'] }));

test('from_avro undoes to_avro, and keeps nulls', async () => {
  const values = spark
    .range(5000)
    .selectExpr(
      `IF(id % 9 = 4, NULL, named_struct('a', id, 'b', IF(id % 2 = 0, NULL, repeat('x', INT(id % 20))))) AS v`,
    );
  const back = values.select(F.from_avro(F.to_avro(F.col('v'), pair), pair));
  expect(await back.toHiveStrings()).toEqual(await values.toHiveStrings());
  expect(await hiveRows(spark, `SELECT to_avro(-2), to_avro(array('a')), from_avro(X'03', '"int"')`)).toEqual([
    '\x03\t\x02\x02a\0\t-2',
  ]);
});

test('a malformed value fails the query, or in permissive mode has only nulls', async () => {
  const bytes = await spark.sql(`VALUES (X'02000261'), (X'0200'), (NULL), (X''), (X'0402'), (X'0602')`);
  await expect(bytes.select(F.from_avro(F.col('col1'), pair)).collect()).rejects.toThrow(
    /cut short.*X'0200'|X'0200'.*cut short/s,
  );
  const nulls = '{"a":null,"b":null}';
  expect(await bytes.select(F.from_avro(F.col('col1'), pair, { mode: 'PERMISSIVE' })).toHiveStrings()).toEqual([
    '{"a":1,"b":"a"}',
    nulls,
    'NULL',
    nulls,
    '{"a":2,"b":null}',
    '{"a":3,"b":null}',
  ]);
});

test('schemas and options are checked before any row', async () => {
  expect(
    await hiveRows(
      spark,
      `SELECT schema_of_avro('${pair}', map()), from_avro(X'02', '"int"', map('avroSchema', '"double"'))`,
    ),
  ).toEqual(['STRUCT<a: BIGINT NOT NULL, b: STRING>\t1.0']);
  for (const [sql, error] of [
    [`from_avro(X'', '{')`, /INVALID_AVRO_SCHEMA/],
    [`from_avro(1, '"int"')`, /UNEXPECTED_INPUT_TYPE/],
    [`from_avro(X'', '"int"', map('mode', 'DROPMALFORMED'))`, /PARSE_MODE_UNSUPPORTED/],
    [`from_avro(X'', '"int"', map('other', '1'))`, /"other"/],
    [`from_avro(X'', '"long"', map('avroSchema', '"int"'))`, /AVRO_SCHEMAS_DO_NOT_MATCH/],
    [`to_avro(1, '"string"')`, /AVRO_INCOMPATIBLE_WRITE_TYPE/],
    [`to_avro(1, STRING(id))`, /NON_STRING_LITERAL/],
  ])
    await expect(spark.sql(`SELECT ${sql} FROM range(0)`)).rejects.toThrow(error);
});
