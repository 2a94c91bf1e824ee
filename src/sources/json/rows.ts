import * as layout from '../../json/json-layout.js';
import type { Tape } from '../../json/tape.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';

/** The rows of a batch of records. An array of objects gives a row for each. */
export interface Rows {
  readonly count: number;
  /** The object of each row, or 0. */
  readonly objects: Address;
  /** The rows that stand for a record that is not JSON, or not an object. */
  readonly unreadable: readonly number[];
  recordOf(row: number): number;
}

export function rowsOf(tape: Tape, records: number, scratch: Arena): Rows {
  const outcomes = scratch.heap.kernels.jsonMatchKind(
    scratch.allocate(records),
    tape.roots,
    records,
    layout.OBJECT_TOKEN,
  );
  if (outcomes === 1 << layout.IS_READ) {
    return { count: records, objects: tape.roots, unreadable: [], recordOf: (row) => row };
  }
  const [objects, sources, unreadable]: number[][] = [[], [], []];
  for (let record = 0; record < records; record++) {
    const root = tape.at(tape.roots, record);
    const values = tape.kind(root) === layout.ARRAY_TOKEN ? tape.children(root) : [root];
    const isReadable = values.every((value) => tape.kind(value) === layout.OBJECT_TOKEN);
    if (!isReadable) unreadable.push(objects.length);
    for (const object of isReadable ? values : [0]) {
      objects.push(object);
      sources.push(record);
    }
  }
  const list = scratch.store(new Uint8Array(Uint32Array.from(objects).buffer));
  return { count: objects.length, objects: list, unreadable, recordOf: (row) => sources[row] };
}

/** For `singleVariantColumn`: any value is a row. */
export function wholeRecords(tape: Tape, count: number): Rows {
  const unreadable = [...Array(count).keys()].filter((record) => tape.at(tape.roots, record) === 0);
  return { count, objects: tape.roots, unreadable, recordOf: (row) => row };
}
