// What a user's program does with closures. It is run in each module system, and through each compiler.
import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { getLineInfo } from 'acorn';
import { Decimal, Row } from 'flintframe';
import { ByteWriter } from 'hyparquet-writer';
import * as library from '../library.js';
import { Point, scale } from '../library.js';
import legacy from './legacy.cjs';
import { reject } from './unused.js';

/** Maps the values in a worker, and brings the results back as records. */
type MapInWorker = (values: unknown[], fn: (value) => unknown) => Promise<unknown[]>;

const placeOf = (error: Error): string => /[\w.-]+:\d+:\d+/.exec(error.stack.slice(error.stack.indexOf('    at ')))[0];

const isBundled = process.argv[1].endsWith('bundle.cjs');

let calls = 0;
const count = (): number => ++calls;

class Pixel extends Point {
  static kind = 'pixel';
  colour = 'red';
  describe(): string {
    return `${this.colour} ${Pixel.kind} at ${this.norm}`;
  }
}

function check(value: number): number {
  interface Dropped {
    byTheCompiler: true;
  }

  const text = `${value as number | Dropped}
  is too large`;
  if (value > 0) throw new RangeError(text);
  return value;
}

export async function runScenario(map: MapInWorker): Promise<void> {
  const offset = 1;
  const one = async (fn, value: unknown = 2) => (await map([value], fn))[0];

  assert.equal(await one(() => process.getBuiltinModule('node:worker_threads').isMainThread), false);
  assert.equal(await one((x) => scale(x) + library.RATE + offset), 10);
  assert.deepEqual(await one(() => [count(), count(), calls]), [1, 2, 2]);
  assert.equal(calls, 0);
  assert.deepEqual(
    await one((x) => [basename('/a/b'), getLineInfo('a\nb', x).line, legacy.label(x), legacy.extension('a.b')]),
    ['b', 2, '2kg', '.b/'],
  );

  const [pixel, counter, row, writer] = (await one(
    (point) => {
      assert.ok(point instanceof Point);
      return [new Pixel(point.x, point.y), new legacy.Counter(5), Row.of(Decimal.from('1.5')), new ByteWriter(8)];
    },
    new Point(3, 4),
  )) as unknown[];
  assert.deepEqual([pixel.constructor, pixel.describe()], [Pixel, 'red pixel at 5']);
  assert.deepEqual([counter.constructor, counter.next()], [legacy.Counter, 6]);
  assert.ok(row instanceof Row && row.get(0) instanceof Decimal);
  assert.equal(writer.constructor, ByteWriter);

  // A package's function is the one that the worker has imported, and no copy.
  assert.equal(await one(() => Object.hasOwn(ByteWriter, Symbol.hasInstance)), isBundled);
  const captured = new ByteWriter(8);
  assert.equal(await one((x) => (captured.appendUint32(x), captured.offset)), 4);

  const local = await one((x) => {
    class Local extends Point {
      twice(): number {
        return this.x * 2 + offset;
      }
    }
    return new Local(x, 0);
  });
  assert.deepEqual([local.twice(), local instanceof Point], [5, true]);

  for (const failing of [check, reject, legacy.neverCalledOnTheDriver]) {
    const remote = await one((x) => failing(x)).catch((error) => error.cause ?? error);
    assert.throws(
      () => failing(2),
      (error: Error) => (assert.equal(placeOf(remote), placeOf(error)), true),
    );
  }

  await assert.rejects(async () => one(() => library.server), /is a Server, which cannot be copied/);
}
