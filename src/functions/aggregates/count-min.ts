// A count-min sketch in Spark's stored form, all big-endian: the version (4 bytes), the total (8), the depth and the width
// (4 each), a multiplier for each row of counters (8 each), and the counters (8 each).
import { call, type Expression, literal } from '../../plan/expression.js';
import { BINARY, type DataType, DOUBLE, isIntegral, LONG } from '../../types/data-type.js';
import { castTo, requireArgument } from '../coercion.js';
import type { AggregateFunction } from '../definition.js';
import { aggregateCall, outOfRange, presentConstantOf, valueOf } from './arguments.js';
import { JavaRandom } from './java-random.js';
import { lengthAt, type Sketch, sketching, startAt } from './saved-states.js';

const VERSION = 1;
const [TOTAL, DEPTH, WIDTH, MULTIPLIERS] = [4, 12, 16, 20];
const MAX_INT = 2 ** 31 - 1;
const MAX_COUNTERS = 2 ** 24;

function addAt(sketch: Buffer, offset: number, count: bigint): void {
  sketch.writeBigInt64BE(sketch.readBigInt64BE(offset) + count, offset);
}

function sketches(depth: number, width: number, seed: bigint): Sketch<Buffer> {
  const random = new JavaRandom(seed);
  const multipliers: bigint[] = [];
  while (multipliers.length < depth) {
    const drawn = random.nextBits(31);
    if (drawn < MAX_INT) multipliers.push(BigInt(drawn));
  }
  const counters = MULTIPLIERS + 8 * depth;
  function count(sketch: Buffer, hashOf: (level: number) => number): void {
    for (let level = 0; level < depth; level++)
      addAt(sketch, counters + 8 * (level * width + Math.abs(hashOf(level) % width)), 1n);
    addAt(sketch, TOTAL, 1n);
  }
  return {
    create() {
      const sketch = Buffer.alloc(counters + 8 * depth * width);
      sketch.writeInt32BE(VERSION);
      sketch.writeInt32BE(depth, DEPTH);
      sketch.writeInt32BE(width, WIDTH);
      multipliers.forEach((multiplier, level) => sketch.writeBigInt64BE(multiplier, MULTIPLIERS + 8 * level));
      return sketch;
    },
    adder:
      ({ type, values }, _, heap) =>
      (sketch, row) => {
        if (type.kind === 'long') {
          const item = heap.view.getBigInt64(values + 8 * row, true);
          return count(sketch, (level) => {
            const product = BigInt.asIntN(64, multipliers[level] * item);
            return Number(BigInt.asUintN(31, product + (product >> 32n)));
          });
        }
        const [start, length] = [startAt(heap, values, row), lengthAt(heap, values, row)];
        const first = heap.kernels.murmurHashBytes(start, length, 0);
        const second = heap.kernels.murmurHashBytes(start, length, first);
        count(sketch, (level) => (first + Math.imul(level, second)) | 0);
      },
    merge(sketch, other) {
      for (let at = counters; at < sketch.length; at += 8) addAt(sketch, at, other.readBigInt64BE(at));
      addAt(sketch, TOTAL, other.readBigInt64BE(TOTAL));
      return sketch;
    },
    encode: (sketch) => sketch,
    decode: (bytes) => Buffer.from(bytes),
  };
}

const isCountable = (type: DataType): boolean => isIntegral(type) || type.kind === 'string' || type.kind === 'binary';
const isSeed = ({ kind }: DataType): boolean => kind === 'integer' || kind === 'long';

export const countMinSketch = {
  name: 'count_min_sketch',
  parameters: ['value', 'epsilon', 'confidence', 'seed'],
  doc: "A count-min sketch of integers, strings or binary values, in the bytes that Spark's `CountMinSketch` reads.",
  resolve(args, site) {
    const value = requireArgument(args, 0, LONG, site, isCountable);
    const [epsilon, confidence] = ['eps', 'confidence'].map((name, i) =>
      valueOf(presentConstantOf(requireArgument(args, i + 1, DOUBLE, site), name, site)),
    );
    const seed = presentConstantOf(requireArgument(args, 3, LONG, site, isSeed), 'seed', site);
    if (!(confidence > 0 && confidence < 1)) throw outOfRange('confidence', '(0.0, 1.0)', confidence, site);
    const [depth, width] = [Math.ceil(-Math.log1p(-confidence) / Math.LN2), Math.ceil(2 / epsilon)];
    if (!(width > 0 && depth * width <= MAX_COUNTERS))
      throw outOfRange('eps', `[${(2 * depth) / MAX_COUNTERS}, Infinity)`, epsilon, site);
    const shape = [depth, width, BigInt.asIntN(32, BigInt(valueOf(seed)))].map((part) => literal(BigInt(part), LONG));
    const input: Expression = isIntegral(value.type) ? castTo(value, LONG, site) : value;
    return aggregateCall('count_min_sketch', [input, ...shape], BINARY, site, false);
  },
  accumulate({ args: [value, ...shape] }, stateOf) {
    const [depth, width, seed] = shape.map(valueOf<bigint>);
    const sketch = sketches(Number(depth), Number(width), seed);
    const [state] = stateOf(sketching(`countMin:${depth}:${width}:${seed}`, value, sketch));
    return call('coalesce', [state, literal(new Uint8Array(sketch.create()), BINARY)], BINARY, { nullable: false });
  },
} as const satisfies AggregateFunction;
