import { describe, expect, it } from 'vitest';
import { Encoders as E, functions as F, TaskContext, types as T } from '../../../src/index.js';
import { testSession, withSession } from '../../support/session.js';
import { printed } from '../printed.js';

const spark = testSession({ 'spark.task.maxFailures': 1, 'spark.flintframe.batchRows': 64 });
const typeOf = async (dataset) => (await dataset.schema()).catalogString;
const sorted = async (dataset) => (await dataset.collect()).sort();

const people = spark.createDataset([
  { name: 'Ann', age: 30, city: 'Oslo' },
  { name: 'Bo', age: null, city: 'Rome' },
  { name: 'Cy', age: 19, city: 'Oslo' },
]);
const numbers = spark.range(0, 1000, 1, 3).as(E.LONG());

describe('typed operations', () => {
  it('infer the encoder of a result from the text, or else from the values', async () => {
    const cases = [
      [people.map((p) => ({ who: p.name, half: p.age / 2 })), 'struct<who:string,half:double>'],
      [people.map((p) => [p.name.at(0), p.name.split('').length]), 'struct<_1:string,_2:bigint>'],
      [people.map((p) => p.city.split('')), 'struct<value:array<string>>'],
      [people.flatMap((p) => [[p.name, 1]]), 'struct<_1:string,_2:bigint>'],
      [people.map((p) => p.age, T.double), 'struct<value:double>'],
    ];
    for (const [dataset, expected] of cases) expect(await typeOf(dataset)).toBe(expected);
    expect(await cases[2][0].first()).toEqual(['O', 's', 'l', 'o']);
    expect(
      await people
        .limit(0)
        .map((p) => p.name.at(0))
        .collect(),
    ).toEqual([]);
    expect(
      await spark
        .createDataset([1])
        .union(spark.createDataset([1.5]))
        .collect(),
    ).toEqual([1, 1.5]);
  });

  it('refuse a later result that does not fit', async () => {
    const late = spark.range(3000).map(({ id }) => [id < 2000 ? id : 'x'][0].valueOf());
    await expect(late.collect()).rejects.toThrow(
      /'x' is not a valid external type for schema of "BIGINT", in the result at index 2000 of map/,
    );
  });

  it('map partitions, with generators and promises too', async () => {
    const sizes = numbers.mapPartitions(async (all) => [[TaskContext.getPartitionId(), [...all].length]]);
    expect(await sizes.collect()).toEqual([
      [0, 333],
      [1, 333],
      [2, 334],
    ]);
    const doubled = numbers.mapPartitions(async function* (all) {
      for (const n of all) yield* [n, n];
    }, E.INT());
    expect(await doubled.filter('value > 997').collect()).toEqual([998, 998, 999, 999]);
    expect(await numbers.flatMap((n) => Array(n % 3).fill(n)).count()).toBe(999);
  });

  it('reduce, and run for their effects', async () => {
    const total = spark.sparkContext.longAccumulator();
    expect(await numbers.reduce((a, b) => a + b)).toBe(499500);
    await expect(numbers.limit(0).reduce((a) => a)).rejects.toThrow(/EMPTY_DATASET/);
    await numbers.foreach((n) => total.add(n));
    await people.foreachPartition(async (all) => total.add([...all].length));
    expect(total.value).toBe(499503);
  });

  it('share broadcasts, and count each row once in an accumulator', async () => {
    const [calls, step] = [spark.sparkContext.longAccumulator(), spark.sparkContext.broadcast(2)];
    const mapped = numbers.map((n) => (calls.add(1), { a: n * step.value, b: n }));
    expect(await mapped.filter('a > 10 AND b < 10').count()).toBe(4);
    expect(calls.value).toBe(1000);
  });

  it('read captured variables at each action, translated or not', async () => {
    let least = 990;
    const both = [numbers.filter((n) => n >= least), numbers.filter((n) => [n].at(0) >= least)];
    for (least of [990, 995]) for (const dataset of both) expect(await dataset.count()).toBe(1000 - least);
  });

  it('are cached like any query', async () => {
    const calls = spark.sparkContext.longAccumulator();
    const cached = numbers.map((n) => (calls.add(1), n), E.LONG()).cache();
    expect([await cached.count(), await cached.filter((n) => [n].at(0) < 5).count(), calls.value]).toEqual([
      1000, 5, 1000,
    ]);
    cached.unpersist();
  });

  it('report what a function throws, or cannot take along', async () => {
    const failing = people.map((p) => JSON.parse(p.name), T.string).collect();
    await expect(failing).rejects.toMatchObject({ condition: 'USER_FUNCTION_FAILED', cause: { name: 'SyntaxError' } });
    await expect(people.filter(() => spark.range(1)).count()).rejects.toThrow(/spark.*only on the driver/s);
    await expect(people.flatMap((p) => p.name, T.string).count()).rejects.toThrow(/UNEXPECTED_RECORD/);
    await expect(people.filter((p) => Promise.resolve(p)).count()).rejects.toThrow(/promise/);
    expect(() => people.map(async (p) => p)).toThrow(/synchronous/);
    const swallowing = people
      .select('age')
      .as(E.LONG())
      .mapPartitions((all) => {
        try {
          return [...all];
        } catch {
          return [];
        }
      }, E.LONG());
    await expect(swallowing.count()).rejects.toThrow(/NOT_NULL_ASSERT_VIOLATION/);
  });

  it('stop a function that never ends', async () => {
    const endless = people.filter(() => {
      for (;;);
    });
    await expect(endless.count({ signal: AbortSignal.timeout(50) })).rejects.toThrow(/timeout/);
  });

  it('join pairs', async () => {
    const cities = spark.createDataset([
      ['Oslo', 'NO'],
      ['Lima', 'PE'],
    ]);
    const pairs = people.joinWith(cities, people.col('city').equalTo(cities.col('_1')), 'full');
    expect(await sorted(pairs.map(([person, city]) => `${person?.name}:${city?.[1]}`))).toEqual([
      'Ann:NO',
      'Bo:undefined',
      'Cy:NO',
      'undefined:PE',
    ]);
    const self = people.as('a').joinWith(people.toDF().as('b'), F.expr('a.age > b.age'));
    const [[older, younger]] = await self.collect();
    expect([older, younger.getAs('name')]).toStrictEqual([{ name: 'Ann', age: 30, city: 'Oslo' }, 'Cy']);
    expect(() => people.joinWith(cities, F.lit(true), 'anti')).toThrow(/INVALID_JOIN_TYPE_FOR_JOINWITH/);
  });

  it('select typed columns', async () => {
    const name = F.col('name').as(E.STRING());
    expect(await people.select(name).collect()).toEqual(['Ann', 'Bo', 'Cy']);
    expect(await people.select(name, F.col('age').as(T.double)).first()).toEqual(['Ann', 30]);
    expect(await people.select(F.struct('age').as(T.struct({ age: T.long }))).first()).toStrictEqual({ age: 30 });
  });

  it('give a function only the fields that it reads', async () => {
    const plan = await printed(() => people.map((p) => p.name.at(0), T.string).explain());
    expect(plan).toMatch(/LocalTableScan \[name#\d+\]/);
    expect(plan).toContain('runs as JavaScript, because of `p.name.at(0)`');
    expect(await people.map((p) => Object.keys(p).join()).first()).toBe('name,age,city');
  });

  it('map Arrow batches', async () => {
    const heads = numbers.toDF().mapInArrow(function* (batches) {
      for (const batch of batches) yield batch.slice(1, 2);
    }, 'id BIGINT');
    expect((await heads.toHiveStrings()).slice(0, 2)).toEqual(['1', '65']);
    await expect(numbers.mapInArrow((all) => all, 'id INT').count()).rejects.toThrow(/ARROW_TYPE_MISMATCH/);
  });
});

describe('groupByKey', () => {
  const byCity = people.groupByKey((p) => p.city);
  const byRest = numbers.groupByKey((n) => n % 3);

  it('counts, aggregates and reduces', async () => {
    expect(await sorted(byCity.count())).toEqual([
      ['Oslo', 2],
      ['Rome', 1],
    ]);
    expect(await byCity.count().columns()).toEqual(['key', 'count(1)']);
    expect(await sorted(byCity.keys())).toEqual(['Oslo', 'Rome']);
    expect(await sorted(byCity.agg(F.max('age'), F.count('*').as(E.BIGINT())))).toEqual([
      ['Oslo', 30, 2n],
      ['Rome', null, 1n],
    ]);
    expect(await sorted(byRest.mapValues((n) => n / 2).reduceGroups(Math.max))).toEqual([
      [0, 499.5],
      [1, 498.5],
      [2, 499],
    ]);
    const oldest = await sorted(byCity.reduceGroups((a, b) => (a.age > b.age ? a : b)));
    expect(oldest.map(([, { name }]) => name)).toEqual(['Ann', 'Bo']);
  });

  it('groups by value, whatever the key', async () => {
    const byPair = numbers.groupByKey(
      (n) => ({ odd: n % 2 === 1, sign: [NaN, 0, -0, null][n % 4] }),
      E.object({ odd: E.BOOLEAN(), sign: T.double }),
    );
    expect(await sorted(byPair.mapGroups(({ odd, sign }, all) => `${odd} ${sign} ${[...all].length}`))).toEqual([
      'false 0 250',
      'false NaN 250',
      'true 0 250',
      'true null 250',
    ]);
    expect(await byPair.keys().columns()).toEqual(['odd', 'sign']);
    expect(
      await numbers
        .groupByKey((n) => [0, -0][n % 2], T.double)
        .mapGroups((_, all) => [...all].length)
        .collect(),
    ).toEqual([1000]);
  });

  it('streams groups, sorted if asked, and skips what is not read', async () => {
    const top = byRest.flatMapSortedGroups([F.desc('id')], function* (key, all) {
      yield [key, all.next().value, all.next().value];
    });
    expect(await sorted(top)).toEqual([
      [0, 999, 996],
      [1, 997, 994],
      [2, 998, 995],
    ]);
    expect(await byRest.flatMapGroups((_, all) => all).count()).toBe(1000);
    expect(await sorted(byRest.mapGroups(async (key) => key))).toEqual([0, 1, 2]);
  });

  it('cogroups, with the sides read in any order', async () => {
    const words = spark.createDataset(['a', 'bb', 'cc', 'dddd']).groupByKey((word) => word.length);
    const both = byRest.cogroup(words, (key, left, right) => [`${key} ${[...right].sort()} ${[...left].length}`]);
    expect(await sorted(both)).toEqual(['0  334', '1 a 333', '2 bb,cc 333', '4 dddd 0']);
  });

  it('takes a group that is larger than memory', () =>
    withSession({ 'spark.executor.memory': '32m' }, async (small) => {
      const texts = small.range(150_000).selectExpr('repeat(string(id), 50) AS text').as(E.STRING());
      const lengths = texts
        .groupByKey(() => 0)
        .mapGroups((_, all) => {
          let length = 0;
          for (const text of all) length += text.length;
          return length;
        }, E.LONG());
      expect(await lengths.collect()).toEqual([39_444_500]);
    }));
});
