import { describe, expect, test } from 'vitest';
import { StatCounter } from '../../src/index.js';
import { testSession } from '../support/session.js';

const sc = testSession().sparkContext;
const numbers = sc.parallelize([3, 1, 4, 1, 5, 9, 2, 6], 5);
const pairs = sc.parallelize(
  [
    ['a', 1],
    ['b', 2],
    ['a', 3],
  ],
  2,
);
const add = (a, b) => a + b;

describe('folding', () => {
  const sumAndCount = (total, x) => ((total[0] += x), total[1]++, total);
  const merge = (a, b) => [a[0] + b[0], a[1] + b[1]];

  test('each partition, and the merge, starts from its own copy of the zero', async () => {
    const zero = [1, 1];
    expect(await sc.parallelize([1, 2, 3, 4], 4).aggregate([0, 0], sumAndCount, merge)).toEqual([10, 4]);
    expect(await sc.parallelize([1, 2, 3, 4, 5], 3).aggregate(zero, sumAndCount, merge)).toEqual([19, 9]);
    expect(zero).toEqual([1, 1]);
    expect(await numbers.fold(100, add)).toBe(631);
    expect(await sc.emptyRDD().fold(7, add)).toBe(7);
  });

  test('reduce keeps the order of the partitions', async () => {
    expect(await sc.parallelize('abcde', 9).reduce(add)).toBe('abcde');
  });

  test('trees', async () => {
    const wide = sc.range(0, 100, 1, 20);
    expect(await wide.treeReduce(add, 3)).toBe(4950);
    expect(await wide.treeAggregate([0, 0], sumAndCount, merge)).toEqual([4950, 100]);
  });

  test.each(['reduce', 'treeReduce', 'min', 'max', 'first'])('%s has no answer for no records', async (action) => {
    const parameters = action === 'first' ? [] : [add];
    await expect(sc.parallelize([])[action](...parameters)).rejects.toMatchObject({ condition: 'EMPTY_COLLECTION' });
  });
});

describe('taking', () => {
  test('take computes no more than it needs', async () => {
    const calls = sc.longAccumulator();
    expect(
      await sc
        .range(1e12)
        .map((x) => (calls.add(1), x))
        .take(3),
    ).toEqual([0, 1, 2]);
    expect(calls.value).toBe(3);
    expect(
      await sc
        .range(0, 100, 1, 30)
        .filter((x) => x > 96)
        .take(5),
    ).toEqual([97, 98, 99]);
    expect(await numbers.take(0)).toEqual([]);
    expect([await numbers.first(), await numbers.isEmpty(), await sc.parallelize([]).isEmpty()]).toEqual([
      3,
      false,
      true,
    ]);
  });

  test('an endless generator can be taken from', async () => {
    const endless = numbers.mapPartitions(function* () {
      for (let i = 0; ; i++) yield i;
    });
    expect(await endless.take(2)).toEqual([0, 1]);
  });

  test('the least and the greatest', async () => {
    expect(await numbers.top(3)).toEqual([9, 6, 5]);
    expect(await numbers.takeOrdered(3)).toEqual([1, 1, 2]);
    expect(await numbers.takeOrdered(2, (a, b) => b - a)).toEqual([9, 6]);
    expect([await numbers.min(), await numbers.max({}), await pairs.max((a, b) => a[1] - b[1])]).toEqual([
      1,
      9,
      ['a', 3],
    ]);
  });

  test('takeSample gives exactly as many as asked', async () => {
    const sample = await sc.range(0, 1000, 1, 7).takeSample(false, 100, 1);
    expect(new Set(sample).size).toBe(100);
    expect(sample.reduce(add) / 50_000).toBeCloseTo(1, 0.5);
    expect(await numbers.takeSample(true, 30, 1)).toHaveLength(30);
    expect((await numbers.takeSample(false, 30)).sort()).toEqual([1, 1, 2, 3, 4, 5, 6, 9]);
    expect(await sc.parallelize([]).takeSample(true, 3)).toEqual([]);
  });

  test('toLocalIterator computes a partition when the reader comes to it', async () => {
    const computed = sc.longAccumulator();
    const seen = [];
    for await (const x of numbers.mapPartitions((records) => (computed.add(1), records)).toLocalIterator()) {
      if (seen.push(x) === 3) break;
    }
    expect([seen, computed.value]).toEqual([[3, 1, 4], 2]);
  });

  test('runJob', async () => {
    expect(await sc.runJob(numbers, (records) => [...records].length)).toEqual([1, 2, 1, 2, 2]);
    expect(await sc.runJob(numbers, async (_, context) => context.partitionId(), [4, 0, 4])).toEqual([4, 0, 4]);
    await expect(sc.runJob(numbers, () => 0, [5])).rejects.toThrow(/from 0 to 4/);
  });

  test('foreach and foreachPartition wait for what is async', async () => {
    const total = sc.longAccumulator();
    await numbers.foreach(async (x) => total.add(await Promise.resolve(x)));
    await numbers.foreachPartition(async function* (records) {
      for (const x of records) yield total.add(await Promise.resolve(x));
    });
    expect(total.value).toBe(62);
  });
});

describe('counting', () => {
  test('maps', async () => {
    expect(await pairs.collectAsMap()).toEqual(
      new Map([
        ['a', 3],
        ['b', 2],
      ]),
    );
    expect([...(await pairs.map(([key, value]) => [[key], value]).collectAsMap())]).toEqual([
      [['a'], 3],
      [['b'], 2],
    ]);
    expect(await pairs.countByKey()).toEqual(
      new Map([
        ['a', 2],
        ['b', 1],
      ]),
    );
    expect((await numbers.countByValue()).get(1)).toBe(2);
    expect([await pairs.lookup('a'), await pairs.sortByKey().lookup('b'), await pairs.lookup('z')]).toEqual([
      [1, 3],
      [2],
      [],
    ]);
  });

  test('an approximate count that ends in time is exact', async () => {
    const exactly = (count) => ({ mean: count, confidence: 1, low: count, high: count });
    expect(await numbers.countApprox(100_000)).toEqual(exactly(8));
    expect((await numbers.countByValueApprox(100_000)).get(1)).toEqual(exactly(2));
    expect((await pairs.countByKeyApprox(100_000, 0.9)).get('a')).toEqual(exactly(2));
  });

  test('one that does not is estimated from the partitions that did', async () => {
    const stuck = sc
      .range(0, 4000, 1, 4)
      .mapPartitionsWithIndex((index, records) => (index < 3 ? records : new Promise(() => {})));
    const { mean, low, high } = await stuck.countApprox(1500);
    expect(low).toBeLessThan(4000);
    expect(high).toBeGreaterThan(4000);
    expect([0, 4000]).toContain(Math.round(mean));
  });

  test('countApproxDistinct', async () => {
    expect(await numbers.countApproxDistinct()).toBe(7);
    const estimate = await sc
      .range(200_000)
      .map((x) => `key ${x % 100_000}`)
      .countApproxDistinct(0.01);
    expect(Math.abs(estimate / 100_000 - 1)).toBeLessThan(0.03);
  });
});

describe('numbers', () => {
  test('stats', async () => {
    const stats = await numbers.stats();
    expect(stats).toBeInstanceOf(StatCounter);
    expect(String(stats)).toBe('(count: 8, mean: 3.875000, stdev: 2.570870, max: 9.000000, min: 1.000000)');
    expect([await numbers.sum(), await numbers.mean()]).toEqual([31, 3.875]);
    expect(await numbers.variance()).toBeCloseTo((await numbers.stdev()) ** 2);
    expect(await numbers.sampleVariance()).toBeCloseTo((await numbers.sampleStdev()) ** 2);
    expect(await sc.parallelize([1e9 + 1, 1e9 + 2, 1e9 + 3]).sampleVariance()).toBe(1);
    expect(await sc.parallelize([1, Infinity, 2]).mean()).toBe(Infinity);
    await expect(pairs.sum()).rejects.toThrow(/UNEXPECTED_RECORD.*numbers/);
  });

  test('histograms', async () => {
    expect(await sc.range(51).histogram(2)).toEqual([
      [0, 25, 50],
      [25, 26],
    ]);
    expect(
      await sc
        .range(51)
        .union(sc.parallelize([NaN]))
        .histogram([1, 5, 25, 40]),
    ).toEqual([4, 20, 16]);
    expect(await sc.parallelize([7, 7]).histogram(3)).toEqual([[7, 7], [2]]);
    await expect(numbers.histogram([2, 1])).rejects.toThrow(/ascending/);
    await expect(sc.emptyRDD().histogram(2)).rejects.toThrow(/finite/);
  });
});
