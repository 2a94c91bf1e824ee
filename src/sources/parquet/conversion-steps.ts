import type { Arena } from '../../memory/arena.js';
import type { Address, Heap } from '../../memory/heap.js';

/** From one array of values to another. It allocates in `arena`, or returns its input. */
export type Conversion = (values: Address, count: number, arena: Arena) => Address;

type Kernel = (kernels: Heap['kernels'], target: Address, source: Address, count: number) => unknown;

export function step(width: number, kernel: Kernel): Conversion {
  return (values, count, arena) => {
    const target = arena.allocate(count * width);
    kernel(arena.heap.kernels, target, values, count);
    return target;
  };
}

/** A step whose kernel tells whether every value fitted. */
export function checkedStep(width: number, kernel: Kernel): Conversion {
  return step(width, (...args) => {
    if (!kernel(...args)) throw new Error('a value is too large for the type that it is read as');
  });
}

/** A step in JavaScript, for what is rare. */
export function mapLongs(convert: (value: bigint) => bigint): Conversion {
  return (values, count, arena) => {
    const { view } = arena.heap;
    const target = arena.allocate(count * 8);
    for (let at = 0; at < count * 8; at += 8)
      view.setBigInt64(target + at, convert(view.getBigInt64(values + at, true)), true);
    return target;
  };
}

export function chain(...steps: (Conversion | false | undefined)[]): Conversion {
  const taken = steps.filter((convert) => typeof convert === 'function');
  return (values, count, arena) => taken.reduce((source, convert) => convert(source, count, arena), values);
}
