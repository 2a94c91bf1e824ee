import { describe, expect, it } from 'vitest';
import { Column, DataFrame, functions as F, Row, SparkError, types as T } from '../../src/index.js';
import { testSession } from '../support/session.js';

const spark = testSession();
const people = spark.createDataFrame(
  [
    ['ann', 1, 30],
    ['bob', 1, 20],
    ['cy', 2, null],
  ],
  'name STRING, team INT, age INT',
);
const teams = spark.createDataFrame([Array.of(1, 'red'), Array.of(3, 'blue')], 'team INT, colour STRING');
const [name, age] = [F.col('name'), F.col('age')];

const inOrder = async (frame) => (await frame.collect()).map((row) => row.toSeq().map(String).join()).join(' ');
const sorted = async (frame) => (await inOrder(frame)).split(' ').sort().join(' ');

describe('columns of a DataFrame', () => {
  it.each([
    [people.select('name', age.plus(1)), 'name|(age + 1)'],
    [people.select(['age', '*']), 'age|name|team|age'],
    [people.selectExpr('age * 2 AS twice', 'name'), 'twice|name'],
    [people.withColumn('age', F.lit(0)).withColumns({ x: age, y: name }), 'name|team|age|x|y'],
    [people.withColumnRenamed('age', 'years').withColumnsRenamed({ years: 'y', none: 'z' }), 'name|team|y'],
    [people.drop('team', 'none', age), 'name'],
    [people.toDF('a', 'b', 'c').toDF(), 'a|b|c'],
    [people.as('p').select('p.age', 'p.*'), 'age|name|team|age'],
    [people.select(F.pow('age', 2), F.log('age')), 'POWER(age, 2)|ln(age)'],
    [people.groupBy('team').count(), 'team|count'],
    [people.groupBy().mean('age', 'team'), 'avg(age)|avg(team)'],
    [people.agg({ '*': 'count', age: 'average' }), 'count(1)|avg(age)'],
    [people.select(F.countDistinct('team', age), F.sum_distinct('age')), 'count(DISTINCT team, age)|sum(DISTINCT age)'],
    [
      people.select(age.notEqual(1), age.between(1, 2), age.cast('string')),
      '(NOT (age = 1))|((age >= 1) AND (age <= 2))|age',
    ],
    [people.select(F.when(age.gt(1), 1).otherwise(2)), 'CASE WHEN (age > 1) THEN 1 ELSE 2 END'],
  ])('are named as in Spark (%#)', async (frame, names) => {
    expect((await frame.columns()).join('|')).toBe(names);
  });
});

describe('expressions', () => {
  it.each([
    [age.minus(1).multiply(2).mod(7), '2 3 null'],
    [age.divide(8), '3.75 2.5 null'],
    [age.bitwiseAND(6).bitwiseOR(1).bitwiseXOR(2), '5 7 null'],
    [age.geq(30).or(name.equalTo('cy')), 'true false true'],
    [age.lt(30).and(age.leq(20)).and(age.isNotNull()), 'false true false'],
    [age.eqNullSafe(null), 'false false true'],
    [name.isin('ann', 'cy'), 'true false true'],
    [age.isin([]), 'false false false'],
    [age.isInCollection(new Set([20])), 'false true null'],
    [name.like('_o%').or(name.ilike('C_')), 'false true true'],
    [name.startsWith('a').or(name.endsWith('y')).and(name.contains('n')), 'true false false'],
    [name.substr(2, 1), 'n o y'],
    [name.try_cast(T.integer).isNull(), 'true true true'],
    [age.cast(T.decimal(4, 1)), '30.0 20.0 null'],
    [age.cast('double').isNaN(), 'false false false'],
    [F.when(age.gt(25), 'old').when(age.gt(0), name), 'old bob null'],
    [F.struct(name, age.as('years')).getField('years'), '30 20 null'],
    [F.array('team', 'age').getItem(0), '1 1 2'],
    [F.upper('name'), 'ANN BOB CY'],
    [F.coalesce('age', 0), '30 20 0'],
    [F.trim('name', 'ab'), 'nn o cy'],
    [F.negate('team'), '-1 -1 -2'],
    [F.call_function('ABS', F.expr('-team')), '1 1 2'],
  ])('computes %s', async (column, values) => {
    expect(await inOrder(people.select(column))).toBe(values);
  });

  it('offers documented functions only', () => {
    expect(Object.keys(F)).toEqual(expect.arrayContaining(['sum', 'ifnull', 'substring', 'year']));
    expect(Object.keys(F).filter((key) => ['single_row', 'pack', 'and', '+', 'int'].includes(key))).toEqual([]);
  });
});

describe('rows of a DataFrame', () => {
  it.each([
    ['inner', '1,ann,30,red 1,bob,20,red'],
    ['left_outer', '1,ann,30,red 1,bob,20,red 2,cy,null,null'],
    ['right', '1,ann,30,red 1,bob,20,red 3,null,null,blue'],
    ['fullOuter', '1,ann,30,red 1,bob,20,red 2,cy,null,null 3,null,null,blue'],
    ['leftsemi', '1,ann,30 1,bob,20'],
    ['anti', '2,cy,null'],
  ])('join as %s', async (type, rows) => {
    expect(await sorted(people.join(teams, 'team', type))).toBe(rows);
  });

  it('join on a condition, with themselves too', async () => {
    const older = people.filter('age > 25');
    const joined = people.join(teams, people.col('team').lt(teams.col('team'))).drop(teams.col('team'));
    expect(await sorted(joined.select('name', 'team'))).toBe('ann,1 bob,1 cy,2');
    expect(await people.as('a').join(older.as('b'), F.expr('a.age < b.age')).count()).toBe(1);
    expect(await people.crossJoin(teams).count()).toBe(6);
  });

  it('group', async () => {
    expect(await sorted(people.groupBy('team').agg(F.sum('age'), F.max(name)))).toBe('1,50,bob 2,null,cy');
    expect(await sorted(people.groupBy(age.isNull()).min('team'))).toBe('false,1 true,2');
  });

  it('sort, skip and stop', async () => {
    const names = (frame) => inOrder(frame.select('name'));
    expect(await names(people.orderBy('age'))).toBe('cy bob ann');
    expect(await names(people.sort(age.asc_nulls_last()))).toBe('bob ann cy');
    expect(await names(people.orderBy(F.desc('team'), age).offset(1).limit(1))).toBe('bob');
    expect(await inOrder(spark.range(0, 4, 1, 2).sortWithinPartitions(F.desc('id')))).toBe('1 0 3 2');
  });

  it('combine as sets', async () => {
    const [left, right] = [people.select('team'), teams.select('team')];
    expect(await sorted(left.union(right))).toBe('1 1 1 2 3');
    expect(await sorted(left.unionAll(right).distinct())).toBe('1 2 3');
    expect([await sorted(left.intersect(right)), await sorted(left.except(right))]).toEqual(['1', '2']);
    expect(await sorted(teams.unionByName(people.select('team').limit(1), true))).toBe('1,null 1,red 3,blue');
    expect(await people.dropDuplicates('team').count()).toBe(2);
  });

  it('come first, or not at all', async () => {
    const none = people.transform((frame) => frame.where('age > 99'));
    expect(none).toBeInstanceOf(DataFrame);
    expect([await people.head(), await people.head(1)]).toEqual([await people.first(), await people.take(1)]);
    expect([await none.isEmpty(), await people.isEmpty(), await none.count()]).toEqual([true, false, 0]);
    await expect(none.first()).rejects.toThrow('EMPTY_DATASET');
  });
});

describe('large plans', () => {
  const thousand = [...Array(1000).keys()];

  it('chain 1,000 columns', async () => {
    const wide = thousand.reduce((frame, i) => frame.withColumn(`c${i}`, F.col('id').plus(i)), spark.range(1));
    const deep = thousand.reduce((frame) => frame.withColumn('id', F.col('id').plus(1)), spark.range(1));
    expect([(await wide.first()).c999, (await deep.first()).id]).toEqual([999, 1000]);
  });

  it('unite 1,000 DataFrames', async () => {
    expect(await thousand.reduce((frame, i) => frame.union(spark.range(i, i + 1)), spark.range(0)).count()).toBe(1000);
  });

  it('test 10,000 candidates and 1,000 alternatives', async () => {
    const evens = Array.from({ length: 10_000 }, (_, i) => i * 2);
    const any = thousand.map((i) => F.col('id').equalTo(i)).reduce((left, right) => left.or(right));
    expect(await spark.range(30_000).filter(F.col('id').isin(evens)).count()).toBe(10_000);
    expect(await spark.range(3000).filter(any).count()).toBe(1000);
  });
});

describe('mistakes', () => {
  it('point at the call that made them', async () => {
    const typo = await people
      .select('nmae')
      .collect()
      .catch((error) => error);
    expect(typo).toBeInstanceOf(SparkError);
    expect(typo.condition).toBe('UNRESOLVED_COLUMN.WITH_SUGGESTION');
    expect(typo.message).toMatch(/`name`[^]*called from .*dataset\.test\.ts:\d+:\d+$/);
    const division = spark.range(3_000_000).select(F.lit(1).divide(F.col('id')));
    await expect(division.collect()).rejects.toThrow(/DIVIDE_BY_ZERO[^]*called from .*dataset\.test\.ts/);
  });

  it.each([
    [() => people.select(1), /select\(\) must be a Column or the name of one/],
    [() => people.select(age.desc()), /outside orderBy/],
    [() => people.filter(age > 1), /JavaScript's operators/],
    [() => people.filter(true), /a Column or SQL text/],
    [() => people.withColumn('x', 1), /column x must be a Column/],
    [() => people.join(Promise.resolve(teams)), /a promise that was not awaited/],
    [() => people.join(teams, 'team', 'sideways'), /UNSUPPORTED_JOIN_TYPE/],
    [() => people.limit(1.5), /a whole number/],
    [() => people.agg('age'), /must be a Column/],
    [() => age.otherwise(1), /before otherwise\(\)/],
    [() => age.gt(), /undefined/],
    [() => new Column('age'), /functions\.col/],
    [() => new Row('ann', 1), /Row\.of/],
    [() => F.abs(), /WRONG_NUM_ARGS/],
    [() => F.expr('1 +'), /PARSE_SYNTAX_ERROR/],
    [() => spark.range(1, 2, 0), /step/],
  ])('are refused at once: %s', (call, message) => {
    expect(call).toThrow(message);
  });
});
