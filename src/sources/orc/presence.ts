// A column stores a flag for each row in which its parent has a value, and a value for each flag that is raised.
import type { Vector } from '../../columns/vector.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { FLAG_RUNS } from './run-decoder.js';
import type { Stripe } from './stripe.js';

/** The rows of one batch at some level of nesting, and which of them are not null. */
export interface Presence {
  readonly rows: number;
  readonly validity: Address;
  readonly values: number;
}

/** Reads a column's next batch. */
export type ColumnReader = (presence: Presence, scratch: Arena) => Vector;

/** Reads a column's next values, which are not null, as its vector holds them. */
export type ValueReader = (count: number, scratch: Arena) => Address;

export function allPresent(rows: number): Presence {
  return { rows, validity: 0, values: rows };
}

export function presenceReader(id: number, stripe: Stripe): (parent: Presence, scratch: Arena) => Presence {
  if (!stripe.has(id, 'PRESENT')) return (parent) => parent;
  const flags = stripe.runs(id, 'PRESENT', FLAG_RUNS);
  return (parent, scratch) => {
    const own = flags.read(parent.values);
    const values = scratch.heap.kernels.countFlags(own, parent.values);
    return values === parent.values ? parent : { rows: parent.rows, validity: spread(own, 1, parent, scratch), values };
  };
}

/** Moves values to the rows that have one. The others get zeros, or `nullCode` in their first four bytes. */
export function spread(dense: Address, width: number, own: Presence, scratch: Arena, nullCode = 0): Address {
  if (!own.validity) return dense;
  const [target, filler] = [scratch.allocate(own.rows * width), scratch.allocateFilled(width, 0)];
  scratch.heap.u32[filler >>> 2] = nullCode;
  scratch.heap.kernels.spreadValues(target, dense, width, own.validity, own.rows, filler);
  return target;
}
