import { ClassTable } from './class-table.js';
import { KeyWriter } from './key-writer.js';
import { explain, MOST_DEPTH } from './refusal.js';

let classes: WeakRef<ClassTable> | undefined;

/** Negative, zero or positive, as the bytes of the two keys compare. */
export function compareKeys(left: unknown, right: unknown): number {
  return compare(left, right, 0);
}

function compare(left: unknown, right: unknown, depth: number): number {
  if (typeof left === 'number' && typeof right === 'number') {
    return left < right ? -1 : left > right ? 1 : Number(left !== left) - Number(right !== right);
  }
  if (typeof left === typeof right && (typeof left === 'string' || typeof left === 'bigint')) {
    return left === right ? 0 : left < (right as typeof left) ? -1 : 1;
  }
  if (!isPlainArray(left) || !isPlainArray(right) || depth > MOST_DEPTH) return compareBytes(left, right);
  for (let i = 0; i < left.length && i < right.length; i++) {
    const order = compare(left[i], right[i], depth + 1);
    if (order !== 0) return order;
  }
  return Math.sign(left.length - right.length);
}

const isPlainArray = (value: unknown): value is unknown[] => Array.isArray(value) && value.constructor === Array;

function compareBytes(left: unknown, right: unknown): number {
  let table = classes?.deref();
  if (!table) classes = new WeakRef((table = new ClassTable()));
  const writer = new KeyWriter(table);
  const [middle, end] = [left, right].map((key) => {
    try {
      writer.value(key, 0);
    } catch (error) {
      throw explain(error, key, 'key');
    }
    return writer.at;
  });
  writer.release();
  return writer.bytes.compare(writer.bytes, middle, end, 0, middle);
}
