import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { filesIn, newPath } from '../../support/folders.js';
import { testSession, withSession } from '../../support/session.js';

const sc = testSession().sparkContext;

class Point {
  constructor(x) {
    this.x = x;
  }
  twice() {
    return 2 * this.x;
  }
}

test('an object file keeps types and classes, and can be split', async () => {
  const path = newPath();
  const records = [undefined, NaN, 1n, '\ud800', new Date(5), new Map([[1, [2]]]), new Point(4)];
  await sc.parallelize(records, 3).saveAsObjectFile(path);
  sc.registerKryoClasses([Point]);
  expect(await sc.objectFile(path).collect()).toStrictEqual(records);

  const large = newPath();
  await sc
    .range(0, 100_000, 1, 1)
    .map((n) => new Point(n))
    .saveAsObjectFile(large);
  const points = sc.objectFile(large, 3);
  expect(await points.mapPartitions((all) => [[...all].length > 0]).collect()).toEqual([true, true, true]);
  expect(await points.map((point) => point.twice()).sum()).toBe(99_999 * 100_000);
});

test('a changed byte never gives other records', async () => {
  const folder = newPath();
  const records = [{ a: 1 }, 'text', [1.5]];
  await sc.parallelize(records, 1).saveAsObjectFile(folder);
  const path = join(folder, 'part-00000');
  const whole = readFileSync(path);
  await fc.assert(
    fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(255), async (at, byte) => {
      writeFileSync(path, Buffer.from(whole).fill(byte, at, at + 1));
      await sc
        .objectFile(path)
        .collect()
        .then(
          (read) => expect(read).toEqual(records),
          (error) => expect(error.message).toMatch(/part-00000 at byte \d+/),
        );
    }),
  );
});

test('other files are not taken for object files', async () => {
  const [text, pairs] = [newPath(), newPath()];
  await sc.range(10).saveAsTextFile(text);
  await sc.parallelize([['a', 1]]).saveAsSequenceFile(pairs);
  await expect(sc.objectFile(text).count()).rejects.toThrow(/not a SequenceFile/);
  await expect(sc.objectFile(pairs).count()).rejects.toThrow(/did not write/);
});

test('a checkpoint cuts the lineage, and keeps partitions, partitioner and classes', () =>
  withSession({}, async ({ sparkContext: context }) => {
    const calls = context.longAccumulator();
    const sums = context
      .range(0, 100, 1, 4)
      .map((n) => [n % 5, n])
      .reduceByKey((a, b) => a + b, 12)
      .mapValues((sum) => (calls.add(1), new Point(sum)));
    expect(() => sums.checkpoint()).toThrow(/setCheckpointDir/);
    const folder = newPath();
    context.setCheckpointDir(folder);
    sums.checkpoint();
    expect([sums.isCheckpointed(), sums.getCheckpointFile()]).toEqual([false, null]);
    const child = sums.mapValues((point) => point.twice());
    const before = await child.glom().collect();

    expect([sums.isCheckpointed(), sums.getCheckpointFile()]).toEqual([
      true,
      `${context.getCheckpointDir()}/rdd-${sums.id}`,
    ]);
    expect(filesIn(folder)).toHaveLength(13);
    expect(await child.toDebugString()).toMatch(/ReliableCheckpointRDD/);
    expect(await child.toDebugString()).not.toMatch(/ParallelCollectionRDD/);
    calls.reset();
    expect(await child.glom().collect()).toEqual(before);
    expect(await child.lookup(0)).toEqual([1900]);
    expect(calls.value).toBe(0);
    expect(await context.objectFile(sums.getCheckpointFile()).count()).toBe(5);

    rmSync(folder, { recursive: true });
    await expect(child.count()).rejects.toThrow(/FILE_NOT_EXIST/);
  }));

test('a loop can checkpoint at each turn, and an RDD without partitions', async () => {
  sc.setCheckpointDir(newPath());
  let numbers = sc.range(10);
  for (let turn = 0; turn < 5; turn++)
    await (numbers = numbers
      .map((n) => n + 1)
      .cache()
      .checkpoint()).count();
  expect([await numbers.sum(), (await numbers.dependencies()).length]).toEqual([95, 1]);
  const empty = sc.emptyRDD().checkpoint();
  expect([await empty.count(), await empty.count(), empty.isCheckpointed()]).toEqual([0, 0, true]);
});
