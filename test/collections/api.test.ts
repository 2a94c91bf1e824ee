import { expect, test } from 'vitest';
import { functions as F } from '../../src/index.js';
import { hiveRows, testSession, withSession } from '../support/session.js';

const spark = testSession();
const lists = () =>
  spark
    .range(1)
    .selectExpr(
      '2 n',
      'array(3, 1, 2) a',
      "map('x', 1, 'y', 2) m",
      "named_struct('p', 1, 'q', named_struct('r', 2, 's', 3)) t",
    );
const valuesOf = async (...columns) => (await lists().select(columns).toHiveStrings())[0].split('\t');

test('higher-order functions take functions of Columns', async () => {
  expect(
    await valuesOf(
      F.transform('a', (x) => F.filter('a', (y) => y.lt(x))),
      F.transform('a', (x, i) => x.multiply(i).plus(F.col('n'))),
      F.exists('a', (x) => x.gt(2)),
      F.forall('a', (x) => x.gt(2)),
      F.aggregate(
        'a',
        F.lit(0),
        (sum, x) => sum.plus(x),
        (sum) => sum.divide(4),
      ),
      F.zip_with('a', F.map_keys('m'), (x, key) => F.concat(key, x)),
      F.array_sort('a', (left, right) => right.minus(left)),
      F.map_filter('m', (_, value) => value.gt(1)),
      F.transform_keys('m', (key) => F.upper(key)),
      F.map_zip_with('m', 'm', (_, left, right) => left.plus(right)),
    ),
  ).toEqual([
    '[[1,2],[],[1]]',
    '[2,3,6]',
    'true',
    'false',
    '1.5',
    '["x3","y1",null]',
    '[3,2,1]',
    '{"y":2}',
    '{"X":1,"Y":2}',
    '{"x":2,"y":4}',
  ]);
  expect(() => F.transform('a', () => 1)).toThrow(/must be a Column/);
  expect(() => F.transform('a', 'x -> x')).toThrow(/a function of Columns/);
});

test("a user's function can be called in a lambda", async () => {
  const twice = F.udf((x) => x * 2, 'int');
  expect(await valuesOf(F.transform('a', (x) => twice(x).plus(twice(F.col('n')))))).toEqual(['[10,6,8]']);
});

test('a lambda in a SQL function does not capture the variable of its caller', async () => {
  await spark.sql('CREATE TEMP FUNCTION shifted(n INT) RETURN transform(array(10), x -> x + n)');
  expect(await hiveRows(spark, 'SELECT transform(array(1, 2), x -> shifted(x))')).toEqual(['[[11],[12]]']);
});

test('a string is a value where Spark takes one', async () => {
  const found = [F.element_at('m', 'y'), F.map_contains_key('m', 'n'), F.array_join('a', '-'), F.array_repeat('n', 2)];
  expect(await valuesOf(...found)).toEqual(['2', 'false', '3-1-2', '[2,2]']);
});

test('withField and dropFields reach into structs, and leave null ones null', async () => {
  const t = F.col('t');
  expect(
    await valuesOf(
      t.withField('P', F.col('n')).withField('q.u', F.lit('new')),
      t.dropFields('q.r', 'absent', 'p'),
      F.when(F.lit(false), t).withField('p', F.lit(0)),
    ),
  ).toEqual(['{"P":2,"q":{"r":2,"s":3,"u":"new"}}', '{"q":{"s":3}}', 'NULL']);
  await expect(valuesOf(t.dropFields('p', 'q'))).rejects.toMatchObject({
    condition: 'DATATYPE_MISMATCH.CANNOT_DROP_ALL_FIELDS',
  });
  await expect(valuesOf(t.withField('z.y', F.lit(1)))).rejects.toMatchObject({ condition: 'FIELD_NOT_FOUND' });
});

test('generators take several names, and work in withColumn', async () => {
  const exploded = lists()
    .select('a', F.explode('m').as(['k', 'v']))
    .withColumn('x', F.explode('a'))
    .filter('v = x');
  expect(await exploded.drop('a').toHiveStrings()).toEqual(['x\t1\t1', 'y\t2\t2']);
  expect(await exploded.columns()).toEqual(['a', 'k', 'v', 'x']);
});

test('a limit stops a generator, and a filter on its input goes below it', async () => {
  const endless = spark.range(1e12).select(F.explode(F.sequence(F.col('id'), F.col('id').plus(1))));
  expect(await endless.limit(3).toHiveStrings()).toEqual(['0', '1', '1']);
  const guarded = spark.range(3).selectExpr('id', 'explode(array(6 div id))').filter('id > 0');
  expect(await guarded.toHiveStrings()).toEqual(['1\t6', '2\t3']);
});

test('a large constant is searched where it lies', async () => {
  const sql = `SELECT count_if(array_contains(sequence(1, 30000), int(id))), sum(array_position(sequence(1, 30000), int(id))),
    sum(map_from_arrays(sequence(1, 30000), sequence(2, 30001))[int(id)]) FROM range(4000)`;
  const rows = await withSession({ 'spark.executor.memory': '64m' }, (small) => hiveRows(small, sql));
  expect(rows).toEqual(['3999\t7998000\t8001999']);
});

test('str_to_map splits by regular expressions, and each pair once', async () => {
  const sql = `SELECT str_to_map('a:1,b:2:3,c'), str_to_map('a=1|b=', '[|]', '='), str_to_map(NULL), str_to_map('a', ',', NULL)`;
  expect(await hiveRows(spark, sql)).toEqual(['{"a":"1","b":"2:3","c":null}\t{"a":"1","b":""}\tNULL\tNULL']);
  await expect(hiveRows(spark, "SELECT str_to_map('a:1,a:2')")).rejects.toMatchObject({
    condition: 'DUPLICATED_MAP_KEY',
  });
});

test('a left lateral join keeps the rows without elements', async () => {
  const sql =
    'SELECT id, key, value IS NULL FROM VALUES (1, map(5, 6)), (2, map()) t(id, m) LEFT JOIN LATERAL explode(m)';
  expect(await hiveRows(spark, sql)).toEqual(['1\t5\tfalse', '2\tNULL\ttrue']);
});

test('unpivot keeps nulls, and takes the other columns by default', async () => {
  const wide = spark.range(1).selectExpr('id', '1 a', 'bigint(NULL) b');
  expect(await wide.unpivot(['id'], 'name', 'value').toHiveStrings()).toEqual(['0\ta\t1', '0\tb\tNULL']);
  const melted = wide.melt([F.col('id').plus(1).as('next')], [F.col('a').multiply(2).as('c')], 'name', 'value');
  expect(await melted.toHiveStrings()).toEqual(['1\tc\t2']);
  expect(await melted.columns()).toEqual(['next', 'name', 'value']);
  await expect(wide.unpivot(['id'], [], 'name', 'value').count()).rejects.toMatchObject({
    condition: 'UNPIVOT_REQUIRES_VALUE_COLUMNS',
  });
});

test.each([
  ['sequence(1, 2, -1)', 'ILLEGAL_SEQUENCE_BOUNDARIES'],
  ["sequence(DATE'2020-01-01', DATE'2020-01-02', INTERVAL 1 HOUR)", 'ILLEGAL_SEQUENCE_STEP_FOR_DATES'],
  ["sequence(TIMESTAMP'2020', TIMESTAMP'2021', INTERVAL 1 SECOND)", 'COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER'],
  ['array_insert(array(1), -2147483648, 1)', 'COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER'],
  ['array_repeat(1, 2147483647)', 'COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER'],
  ['map_from_arrays(array(1), array())', 'MAP_KEY_VALUE_DIFF_SIZES'],
  ['1 a |> AGGREGATE count(*) GROUP BY explode(array(a))', 'UNSUPPORTED_GENERATOR.OUTSIDE_SELECT'],
  ['1 a |> UNPIVOT (v FOR k IN (a)) PIVOT (sum(v) FOR k IN (1))', 'NOT_ALLOWED_IN_FROM.UNPIVOT_WITH_PIVOT'],
  ['transform(array(1), x -> sum(x))', 'UNSUPPORTED_FEATURE'],
])('%s raises %s', async (sql, condition) => {
  await expect(hiveRows(spark, `SELECT ${sql}`)).rejects.toMatchObject({ condition });
});

test('settings choose the last value of a key, the size of null, and the clocks of a sequence', async () => {
  const settings = {
    'spark.sql.mapKeyDedupPolicy': 'last_win',
    'spark.sql.ansi.enabled': false,
    'spark.sql.session.timeZone': 'America/Los_Angeles',
  };
  const sql = `SELECT map(1, 'a', 2, 'b', 1, 'c'), size(NULL), element_at(array(1), 2),
    transform(sequence(TIMESTAMP'2020-03-08', TIMESTAMP'2020-03-08 04:00:00', INTERVAL 90 MINUTES), t -> hour(t))`;
  expect(await withSession(settings, (other) => hiveRows(other, sql))).toEqual(['{1:"c",2:"b"}\t-1\tNULL\t[0,1,4]']);
});
