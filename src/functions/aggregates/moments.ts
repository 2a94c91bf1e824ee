// Running moments of one column or two, by Welford's and Pébay's updates. The steps are in Spark's order, so that they
// round alike.
import { f64, type Wasm } from '../../codegen/instructions.js';
import type { Expression } from '../../plan/expression.js';
import { DOUBLE } from '../../types/data-type.js';
import type { Accumulator } from '../definition.js';

/** Gives the new fields from the old ones, and from a row's inputs or the fields of another state. */
type Step = (keep: (value: Wasm) => Wasm, own: Wasm[], other: Wasm[]) => Wasm[];

const { sub, div } = f64;
const sum = (...terms: Wasm[]): Wasm => terms.reduce((left, right) => f64.add(left, right));
const product = (...factors: Wasm[]): Wasm => factors.reduce((left, right) => f64.mul(left, right));
const [ONE, THREE, FOUR, SIX] = [1, 3, 4, 6].map(f64.const);

function ofDoubles(name: string, inputs: Expression[], fields: number, update: Step, merge: Step): Accumulator {
  const fold =
    (step: Step): Accumulator['update'] =>
    (code, state, operands) => {
      const own = state.map((field) => field.read().parts[0]);
      const other = operands.map(({ parts }) => parts[0]);
      const next = step((value) => code.let(value), own, other);
      state.forEach((field, i) => field.write([next[i]]));
    };
  return {
    name,
    inputs,
    state: Array.from({ length: fields }, () => DOUBLE),
    update: fold(update),
    merge: fold(merge),
  };
}

const addValue: Step = (keep, [count, mean, m2, m3, m4], [value]) => {
  const n = keep(sum(count, ONE));
  const delta = keep(sub(value, mean));
  const share = keep(div(delta, n));
  const second = keep(sum(m2, product(delta, sub(delta, share))));
  if (!m3) return [n, sum(mean, share), second];
  const [delta2, share2] = [keep(product(delta, delta)), keep(product(share, share))];
  const third = keep(sum(sub(m3, product(THREE, share, second)), product(delta, sub(delta2, share2))));
  const fourth = sum(
    sub(sub(m4, product(FOUR, share, third)), product(SIX, share2, second)),
    product(delta, sub(product(delta, delta2), product(share, share2))),
  );
  return [n, sum(mean, share), second, third, fourth];
};

const addMoments: Step = (keep, [a, aMean, a2, a3, a4], [b, bMean, b2, b3, b4]) => {
  const n = keep(sum(a, b));
  const delta = keep(sub(bMean, aMean));
  const share = keep(div(delta, n));
  const lower = [n, sum(aMean, product(share, b)), sum(a2, b2, product(delta, share, a, b))];
  if (!a3) return lower;
  const third = sum(
    a3,
    b3,
    product(share, share, delta, a, b, sub(a, b)),
    product(THREE, share, sub(product(a, b2), product(b, a2))),
  );
  const fourth = sum(
    a4,
    b4,
    product(share, share, share, delta, a, b, sum(sub(product(a, a), product(a, b)), product(b, b))),
    product(SIX, share, share, sum(product(a, a, b2), product(b, b, a2))),
    product(FOUR, share, sub(product(a, b3), product(b, a3))),
  );
  return [...lower, third, fourth];
};

/** Keeps the count, the mean, and the sums of the powers of the distances from it, from the second up to `order`. */
export function momentsOf(input: Expression, order: 2 | 4): Accumulator {
  return ofDoubles('moments', [input], order + 1, addValue, addMoments);
}

const addPair: Step = (keep, [count, xMean, yMean, xy, xx, yy], [x, y]) => {
  const n = keep(sum(count, ONE));
  const [dx, dy] = [keep(sub(x, xMean)), keep(sub(y, yMean))];
  const [newX, newY] = [keep(sum(xMean, div(dx, n))), keep(sum(yMean, div(dy, n)))];
  const [xRest, yRest] = [sub(x, newX), sub(y, newY)];
  return [n, newX, newY, sum(xy, product(dx, yRest)), sum(xx, product(dx, xRest)), sum(yy, product(dy, yRest))];
};

const addCoMoments: Step = (keep, [a, aX, aY, aXY, aXX, aYY], [b, bX, bY, bXY, bXX, bYY]) => {
  const n = keep(sum(a, b));
  const [dx, dy] = [keep(sub(bX, aX)), keep(sub(bY, aY))];
  const [xShare, yShare] = [keep(div(dx, n)), keep(div(dy, n))];
  return [
    n,
    sum(aX, product(xShare, b)),
    sum(aY, product(yShare, b)),
    sum(aXY, bXY, product(dx, yShare, a, b)),
    sum(aXX, bXX, product(dx, xShare, a, b)),
    sum(aYY, bYY, product(dy, yShare, a, b)),
  ];
};

/** Keeps the count, the two means, and the sums of the products of the distances from them: xy, xx and yy. */
export function coMomentsOf(x: Expression, y: Expression): Accumulator {
  return ofDoubles('coMoments', [x, y], 6, addPair, addCoMoments);
}
