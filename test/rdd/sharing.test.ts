import { describe, expect, test } from 'vitest';
import { AccumulatorV2, TaskContext } from '../../src/index.js';
import { testSession } from '../support/session.js';

const spark = testSession();
const sc = spark.sparkContext;
const numbers = sc.range(0, 8, 1, 8);

describe('broadcasts', () => {
  test('tasks see the value as it was', async () => {
    const table = new Map([[1, 'one']]);
    const names = sc.broadcast(table);
    table.set(2, 'late');
    expect(names.value).toBe(table);
    expect(await numbers.flatMap((x) => (names.value.has(x) ? [names.value.get(x)] : [])).collect()).toEqual(['one']);
  });

  test('each worker receives it once, until it is unpersisted', async () => {
    const shared = sc.broadcast({ reads: 0 });
    const firstReads = () => numbers.filter(() => shared.value.reads++ === 0).count();
    expect((await firstReads()) + (await firstReads())).toBeLessThanOrEqual(2);
    shared.unpersist();
    expect(await firstReads()).toBeGreaterThan(0);
  });

  test('typed arrays are shared, not copied', async () => {
    const weights = sc.broadcast({
      small: new Uint8Array([7]),
      large: new Float64Array([1, 2, 3]).subarray(1),
      text: Buffer.from('hi'),
    });
    const seen = await numbers
      .map(() => {
        const { small, large, text } = weights.value;
        return [small[0], [...large], text.toString(), large.buffer instanceof SharedArrayBuffer];
      })
      .first();
    expect(seen).toEqual([7, [2, 3], 'hi', true]);
  });

  test('a destroyed one is refused', async () => {
    const gone = sc.broadcast(1);
    gone.destroy();
    expect(() => gone.value).toThrow(/BROADCAST_DESTROYED/);
    await expect(numbers.map(() => gone.value).count()).rejects.toThrow(/BROADCAST_DESTROYED/);
  });
});

describe('accumulators', () => {
  class Longest extends AccumulatorV2 {
    value = '';
    isZero() {
      return this.value === '';
    }
    copy() {
      return Object.assign(new Longest(), this);
    }
    reset() {
      this.value = '';
    }
    add(word) {
      if (word.length > this.value.length) this.value = word;
    }
    merge(other) {
      this.add(other.value);
    }
  }

  test('the built-in kinds add to what the driver has', async () => {
    const [long, double, list] = [sc.longAccumulator('n'), sc.doubleAccumulator(), sc.collectionAccumulator()];
    long.add(100n);
    await numbers.foreach((x) => (long.add(x), double.add(x / 2), x > 5 && list.add(new Date(x))));
    expect([long.name, long.value, long.count, double.avg]).toEqual(['n', 128, 9, 1.75]);
    expect(list.value.map(Number).sort()).toEqual([6, 7]);
    expect(() => long.add(0.5)).toThrow(/whole number/);
  });

  test('one of your own, which must be registered', async () => {
    const longest = new Longest();
    const run = () => sc.parallelize(['a', 'ccc', 'bb'], 3).foreach((word) => longest.add(word));
    await expect(run()).rejects.toThrow(/longest is an accumulator that is not registered/);
    sc.register(longest, 'longest');
    await run();
    expect(longest.value).toBe('ccc');
  });

  test('a task counts once, whether it threw, died or lost its output', async () => {
    const seen = sc.longAccumulator();
    const grouped = numbers.groupBy((x) => {
      seen.add(1);
      const attempt = TaskContext.get().attemptNumber();
      if (x === 1 && attempt < 2) throw new Error('not yet');
      if (x === 2 && attempt === 0) process.exit(1);
      return x % 2;
    });
    await grouped.count();
    spark.engine.scheduler.executor.cache.clear();
    expect([await grouped.count(), seen.value]).toEqual([2, 8]);
  });
});

test('a class with private fields travels with a serializer', async () => {
  class Secret {
    #word;
    constructor(word) {
      this.#word = word;
    }
    tell() {
      return this.#word;
    }
  }
  const secrets = numbers.map((x) => new Secret(x)).repartition(2);
  await expect(secrets.count()).rejects.toThrow(/#word.*registerKryoClasses/);
  sc.registerKryoClasses([[Secret, { pack: (secret) => secret.tell(), unpack: (word) => new Secret(word) }]]);
  expect(await secrets.map((secret) => secret.tell()).sum()).toBe(28);
  expect(() => sc.registerKryoClasses([[Secret, {}]])).toThrow(/pack and unpack/);
});
