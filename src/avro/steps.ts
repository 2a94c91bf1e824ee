// The decoder's nodes before they are put in the heap, and those that pass over what is not wanted.
import type { Vector } from '../columns/vector.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import * as layout from './avro-layout.js';
import type { ListSchema, Schema } from './schema.js';

export class Step {
  /** The bytes of a row in `values`. */
  width = 0;
  /** Whether it is a branch that notes the rows in which it was taken. */
  isFlagged = false;
  /** Of `DEFAULT`. */
  bytes: Uint8Array | undefined;
  /** Of `UNRESOLVED`. */
  refusal: (() => Error) | undefined;
  /** The decoder sets these three for each batch. */
  values: Address = 0;
  flags: Address = 0;
  used = 0;

  constructor(
    readonly op: number,
    readonly argument = 0,
    readonly children: readonly Step[] = [],
  ) {}

  static storing(op: number, width: number, argument = 0, children: readonly Step[] = []): Step {
    return Object.assign(new Step(op, argument, children), { width });
  }

  get isEmpty(): boolean {
    return this.op === layout.SKIP_FIXED && this.argument === 0;
  }
}

/** Makes a vector of what some steps have decoded. Rows that `validity` does not flag were not reached, and are zeros. */
export type Build = (rows: number, validity: Address, scratch: Arena) => Vector;

export interface Reading {
  readonly step: Step;
  readonly build: Build;
}

const FIXED_BYTES = { null: 0, boolean: 1, float: 4, double: 8 };
const MAX_JOINED_BYTES = 2 ** 30;

const skipping = new WeakMap<Schema, Step>();

/** These steps keep nothing, so they are shared, and may form cycles. */
export function skip(schema: Schema): Step {
  if (!skipping.has(schema)) skipping.set(schema, newSkip(schema));
  return skipping.get(schema)!;
}

function newSkip(schema: Schema): Step {
  switch (schema.type) {
    case 'int':
    case 'long':
    case 'enum':
      return new Step(layout.SKIP_LONG);
    case 'string':
    case 'bytes':
      return new Step(layout.SKIP_BYTES);
    case 'fixed':
      return new Step(layout.SKIP_FIXED, schema.size);
    case 'union':
      return new Step(layout.UNION, 0, schema.branches.map(skip));
    case 'array':
    case 'map': {
      const key = schema.type === 'map' ? [new Step(layout.SKIP_BYTES)] : [];
      return new Step(layout.SKIP_LIST, Number(elementsTakeBytes(schema)), [...key, skip(schema.items)]);
    }
    case 'record': {
      const children: Step[] = [];
      const step = new Step(layout.RECORD, 0, children);
      skipping.set(schema, step);
      for (const child of joinSkips(schema.fields.map((field) => skip(field.schema)))) children.push(child);
      return children.length > 0 ? step : new Step(layout.SKIP_FIXED);
    }
    default:
      return new Step(layout.SKIP_FIXED, FIXED_BYTES[schema.type]);
  }
}

export function elementsTakeBytes({ type, items }: ListSchema): boolean {
  return type === 'map' || !skip(items).isEmpty;
}

/** Neighbours of fixed size are passed in one step. */
export function joinSkips(steps: readonly Step[]): Step[] {
  const joined: Step[] = [];
  for (const step of steps) {
    const last = joined.at(-1);
    const joins = step.op === layout.SKIP_FIXED && last?.op === layout.SKIP_FIXED && last.argument < MAX_JOINED_BYTES;
    if (joins) joined[joined.length - 1] = new Step(layout.SKIP_FIXED, last.argument + step.argument);
    else if (!step.isEmpty) joined.push(step);
  }
  return joined;
}
