import { describe, expect, it, vi } from 'vitest';
import { functions as F, Observation } from '../../src/index.js';
import { newPath } from '../support/folders.js';
import { testSession } from '../support/session.js';
import { printed } from './printed.js';

const spark = testSession();
const df = spark.createDataFrame(
  [
    [1, 2.5, 'a', true],
    [null, NaN, '7', null],
    [3, null, null, false],
  ],
  'i INT, d DOUBLE, s STRING, b BOOLEAN',
);
const ids = async (frame) => (await frame.collect()).map((row) => row.id);
const lines = async (frame) => (await frame.toHiveStrings()).map((line) => line.replaceAll('\t', ' '));
const table = async (frame) => [(await frame.columns()).join(' '), ...(await lines(frame))];
const fails = (frame, condition) => expect(frame.collect()).rejects.toThrow(condition);

describe('na', () => {
  it('drops rows with nulls or NaNs', async () => {
    const counts = [[], ['all'], [2], [3], [5], [['s']], ['all', ['i', 'd']], [[]]].map((args) =>
      df.na.drop(...args).count(),
    );
    expect(await Promise.all(counts)).toEqual([1, 3, 2, 1, 0, 2, 2, 3]);
    expect(() => df.na.drop('some')).toThrow('INVALID_ARGUMENT');
  });

  it('fills the columns that a value suits', async () => {
    expect(await lines(df.na.fill(1.7))).toEqual(['1 2.5 a true', '1 1.7 7 NULL', '3 1.7 NULL false']);
    expect(await lines(df.na.fill('x', ['s', 'i']).select('i', df.col('b'), 's').offset(1))).toEqual([
      'NULL NULL 7',
      '3 false x',
    ]);
    expect(await lines(df.na.fill({ i: '5', s: 3, b: true }).offset(1))).toEqual(['5 NaN 7 true', '3 NULL 3 false']);
    await fails(df.na.fill(1, ['z']), 'UNRESOLVED_COLUMN');
  });

  it('replaces values', async () => {
    const numbers = new Map([
      [1, 9.5],
      [NaN, 0],
      [2.5, null],
    ]);
    expect(await lines(df.na.replace('*', numbers).na.replace('s', { a: 'b' }).limit(2))).toEqual([
      '9 NULL b true',
      'NULL 0.0 7 NULL',
    ]);
    expect(() => df.na.replace('i', { 1: 2 })).toThrow('a Map can have any keys');
  });
});

describe('statistics', () => {
  it('describes numeric and string columns', async () => {
    expect(await table(df.describe('i', 's', 'b'))).toEqual([
      'summary i s',
      'count 2 2',
      'mean 2.0 7.0',
      'stddev 1.4142135623730951 NULL',
      'min 1 7',
      'max 3 a',
    ]);
    expect(await lines(df.summary('count_distinct', '50%', '100%', 'MAX'))).toEqual([
      'count_distinct 2 2 2',
      '50% 1 2.5 7.0',
      '100% 3 NaN 7.0',
      'MAX 3 NaN a',
    ]);
    expect(await lines(df.select('b').summary('min'))).toEqual(['min']);
    await fails(df.summary('median'), 'UNRECOGNIZED_STATISTIC');
  });

  it('measures columns', async () => {
    const pairs = spark.range(1, 101).withColumn('twice', F.col('id').multiply(2));
    expect(await pairs.stat.corr('id', 'twice')).toBeCloseTo(1, 12);
    expect(await pairs.stat.cov('id', 'twice')).toBeCloseTo(5050 / 3, 9);
    expect(await pairs.stat.approxQuantile('id', [0, 0.5, 1], 0)).toEqual([1, 50, 100]);
    expect(await df.offset(1).stat.approxQuantile(['i', 'd'], [1], 0.1)).toEqual([[3], []]);
    await expect(df.stat.cov('i', 's')).rejects.toThrow('NOT_A_NUMERIC_COLUMN');
  });

  it('counts pairs and frequent values', async () => {
    expect(await table(df.stat.crosstab('i', 's').orderBy('i_s'))).toEqual([
      'i_s 7 a null',
      '1 0 1 0',
      '3 0 0 1',
      'null 1 0 0',
    ]);
    const skewed = spark.range(5000).selectExpr('array(if(id % 3 = 0, -1, id)) AS v');
    expect((await skewed.stat.freqItems(['v'], 0.25).first()).v_freqItems).toContainEqual([-1]);
  });
});

describe('samples', () => {
  const range = spark.range(0, 2000, 1, 3);

  it('draws the numbers of rand', async () => {
    expect(await ids(range.sample(0.1, 7))).toEqual(await ids(range.filter('rand(7) < 0.1')));
    const sample = range.sample(0.5);
    expect(await ids(sample.filter('id >= 1000'))).toEqual((await ids(sample)).filter((id) => id >= 1000));
    expect(() => range.sample(1.5)).toThrow('INVALID_ARGUMENT');
  });

  it('repeats rows, and samples strata', async () => {
    const repeated = range.sample(true, 2, 1);
    expect(Math.abs((await repeated.count()) - 4000)).toBeLessThan(250);
    expect(Math.abs((await repeated.distinct().count()) - 2000 * (1 - Math.exp(-2)))).toBeLessThan(60);
    const strata = range.stat.sampleBy(
      F.col('id').mod(3),
      new Map([
        [0, 1],
        [1, 0],
      ]),
    );
    expect(await ids(strata)).toEqual(await ids(range.filter('id % 3 = 0')));
  });

  it('splits without losing or sharing a row', async () => {
    const parts = await Promise.all(range.repartition(4).randomSplit([1, 0, 3], 5).map(ids));
    expect(parts.map(({ length }) => Math.round(length / 500))).toEqual([1, 0, 3]);
    expect(parts.flat().sort((a, b) => a - b)).toEqual(await ids(range));
  });
});

describe('shapes', () => {
  it('pivots on given or found values', async () => {
    expect(await table(df.groupBy().pivot('s').count())).toEqual(['null 7 a', '1 1 1']);
    const given = df
      .groupBy()
      .pivot('i', [1, F.lit(5).as('five')])
      .agg(F.sum('d'), F.max('s').as('x'));
    expect(await table(given)).toEqual(['1_sum(d) 1_x five_sum(d) five_x', '2.5 a NULL NULL']);
    expect(() => df.rollup('i').pivot('s')).toThrow('PIVOT_AFTER_GROUP_BY');
    await fails(spark.range(10_001).groupBy().pivot('id').count(), 'PIVOT_EXCEED_VALUE_LIMIT');
  });

  it('aggregates every numeric column', async () => {
    expect(await table(df.limit(1).groupBy('i').sum())).toEqual(['i sum(i) sum(d)', '1 1 2.5']);
    await fails(df.groupBy('i').max('s'), 'NOT_A_NUMERIC_COLUMN');
  });

  it('transposes', async () => {
    expect(await table(df.drop('b').transpose('s'))).toEqual(['key 7 a', 'i NULL 1.0', 'd NaN 2.5']);
    await fails(df.transpose(), 'TRANSPOSE_NO_LEAST_COMMON_TYPE');
    await fails(spark.range(501).transpose(), 'TRANSPOSE_EXCEED_ROW_LIMIT');
  });

  it('follows a schema by name', async () => {
    expect(await table(df.limit(1).to('S STRING, z INT, i DOUBLE'))).toEqual(['S z i', 'a NULL 1.0']);
    const nested = df
      .limit(1)
      .selectExpr('array(struct(i, s)) AS a')
      .to('a ARRAY<STRUCT<s: STRING, q: INT, I: DOUBLE>>');
    expect(await lines(nested)).toEqual(['[{"s":"a","q":null,"I":1.0}]']);
    await fails(df.to('s INT'), 'INVALID_COLUMN_OR_FIELD_DATA_TYPE');
    await fails(df.to('i INT NOT NULL'), 'NULLABLE_COLUMN_OR_FIELD');
  });

  it('keeps metadata, writes JSON, numbers rows and takes the last', async () => {
    const noted = df.withMetadata('i', { unit: 'm' }).select(F.col('i').as('j'), F.col('i').plus(1));
    expect((await noted.schema()).fields.map(({ metadata }) => metadata)).toEqual([{ unit: 'm' }, undefined]);
    expect(await df.toJSON().tail(2)).toEqual(['{"d":"NaN","s":"7"}', '{"i":3,"b":false}']);
    expect((await spark.range(0, 9000, 1, 3).tail(5000)).map(({ id }) => id)).toEqual(
      await ids(spark.range(4000, 9000)),
    );
    expect(await df.tail(0)).toEqual([]);
    expect(await lines(spark.range(9, 5, -1, 3).zipWithIndex())).toEqual(['9 0', '8 1', '7 2', '6 3']);
  });
});

describe('subqueries', () => {
  const [outer, inner] = [spark.range(4), df.select('i')];
  const below = inner.filter(F.col('i').lt(F.col('id').outer()));

  it('stand as columns', async () => {
    expect(await lines(outer.select(below.agg(F.max('i')).scalar()).orderBy('id'))).toEqual(['NULL', 'NULL', '1', '1']);
    expect(await ids(outer.filter(below.exists()))).toEqual([2, 3]);
    expect(await ids(outer.filter(inner.filter(F.col('i').equalTo(outer.col('id'))).exists()))).toEqual([1, 3]);
    expect(await ids(outer.filter(F.col('id').isin(inner)))).toEqual([1, 3]);
  });

  it('join laterally', async () => {
    expect(await lines(outer.lateralJoin(below, F.col('id').gt(2), 'left').orderBy('id').offset(2))).toEqual([
      '2 NULL',
      '3 1',
    ]);
  });
});

describe('plans', () => {
  const plan = async (frame) => printed(async () => (await frame).explain());
  const [big, small] = [spark.range(100_000), spark.range(3)];

  it('builds the hinted side', async () => {
    expect(await plan(big.join(small, 'id'))).toMatch(/BuildExchange\n.*Range \(0, 3,/);
    expect(await plan(F.broadcast(big).join(small, 'id'))).toMatch(/BuildExchange\n.*Range \(0, 100000,/);
    const sql = 'SELECT /*+ BROADCAST(b) */ 1 FROM range(100000) b, range(3) s WHERE b.id = s.id';
    expect(await plan(spark.sql(sql))).toMatch(/BuildExchange\n.*Range \(0, 100000,/);
  });

  it('repartitions by hint, and warns of unknown ones', async () => {
    expect(await plan(spark.sql('SELECT /*+ REPARTITION(3, id) */ id FROM range(9)'))).toMatch(
      /hashpartitioning\(.*, 3\)/,
    );
    expect(await plan(big.hint('coalesce', 1))).toContain('Coalesce 1');
    await fails(big.hint('coalesce', 'id'), 'INVALID_HINT_PARAMETER');
    const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    await spark.sql('SELECT /*+ FAST, MAPJOIN(nobody) */ 1');
    expect(warning.mock.calls.map(([, { code }]) => code)).toEqual(['HINT_RELATION_NOT_FOUND', 'UNRECOGNIZED_HINT']);
    warning.mockRestore();
  });

  it('prints an outline and details', async () => {
    const text = await printed(() => small.filter('id > 1').explain('formatted'));
    expect(text).toMatch(/^== Physical Plan ==\n\* Filter \(2\)\n\+- Range \(1\)\n\n\n\(1\) Range\nOutput \[1\]: /);
  });

  it('compares queries and lists files', async () => {
    const [one, same] = [small.select(F.col('id').plus(1).as('a')), spark.range(3).selectExpr('id + 1 AS b')];
    expect([await one.sameSemantics(same), await one.sameSemantics(small)]).toEqual([true, false]);
    expect(await one.semanticHash()).toBe(await same.semanticHash());
    const path = newPath();
    await small.coalesce(1).write.json(path);
    expect(await spark.read.json(path).union(small).inputFiles()).toEqual([expect.stringContaining(path)]);
  });

  it('observes the rows that a write reads', async () => {
    const [path, observation] = [newPath(), new Observation()];
    await small.write.json(path);
    const observed = spark.read.json(path).observe(observation, F.count('*').as('rows'), F.max('id'));
    await observed.filter('id > 0').write.json(newPath());
    await spark.range(9).write.mode('overwrite').json(path);
    expect(await observation.get()).toEqual({ rows: 3, 'max(id)': 2 });
    expect(() => small.observe(observation, F.count('*'))).toThrow('only once');
    await fails(small.observe('named', F.col('id')), 'INVALID_OBSERVED_METRICS');
  });
});
