// Variance and standard deviation, by Welford's method. The steps are in Spark's order, so that they round alike.
import type { Code } from '../../codegen/code.js';
import { f64, type Wasm } from '../../codegen/instructions.js';
import { call, type Expression, literal } from '../../plan/expression.js';
import { DOUBLE } from '../../types/data-type.js';
import { coerceArgument } from '../coercion.js';
import type { Accumulator, AggregateFunction, DefinedAggregate, StateField } from '../definition.js';

/** Takes in more rows, and gives what their mean differed by: in all, and per row of the new count. */
function moveMean(code: Code, [count, mean]: readonly StateField[], rows: Wasm, theirMean: Wasm): Wasm[] {
  const [oldMean] = mean.read().parts;
  const newCount = code.let(f64.add(count.read().parts[0], rows));
  const delta = code.let(f64.sub(theirMean, oldMean));
  const share = code.let(f64.div(delta, newCount));
  count.write([newCount]);
  mean.write([f64.add(oldMean, f64.mul(share, rows))]);
  return [delta, share];
}

/** Keeps the count, the mean, and the sum of the squared distances from it. */
function momentsOf(input: Expression): Accumulator {
  return {
    name: 'moments',
    inputs: [input],
    state: [DOUBLE, DOUBLE, DOUBLE],
    update(code, state, [{ parts }]) {
      const [delta, share] = moveMean(code, state, f64.const(1), parts[0]);
      state[2].write([f64.add(state[2].read().parts[0], f64.mul(delta, f64.sub(delta, share)))]);
    },
    merge(code, state, other) {
      const [rows, mean, squares] = other.map(({ parts }) => parts[0]);
      const ownRows = code.let(state[0].read().parts[0]);
      const [delta, share] = moveMean(code, state, rows, mean);
      const between = f64.mul(f64.mul(f64.mul(delta, share), ownRows), rows);
      state[2].write([f64.add(f64.add(state[2].read().parts[0], squares), between)]);
    },
  };
}

function spread<const Name extends string>(
  name: Name,
  measure: 'variance' | 'standard deviation',
  of: 'sample' | 'population',
): DefinedAggregate<Name, ['value']> {
  return {
    name,
    parameters: ['value'],
    doc: `The ${measure} of the numbers, taken as a ${of}.`,
    resolve: (args, site) => ({
      kind: 'aggregate',
      name,
      args: [coerceArgument(args, 0, DOUBLE, site)],
      distinct: false,
      type: DOUBLE,
      nullable: true,
    }),
    accumulate({ args }, stateOf) {
      const [count, , squares] = stateOf(momentsOf(args[0]));
      const divisor = of === 'sample' ? call('-', [count, literal(1, DOUBLE)], DOUBLE) : count;
      // A sample of one row divides by zero, and so gives null.
      const variance = call('/', [squares, divisor], DOUBLE, { mode: 'try', nullable: true });
      return measure === 'variance' ? variance : call('sqrt', [variance], DOUBLE);
    },
  };
}

export const spreads = [
  { ...spread('stddev_samp', 'standard deviation', 'sample'), aliases: ['stddev', 'std'] },
  spread('stddev_pop', 'standard deviation', 'population'),
  { ...spread('var_samp', 'variance', 'sample'), aliases: ['variance'] },
  spread('var_pop', 'variance', 'population'),
] as const satisfies readonly AggregateFunction[];
