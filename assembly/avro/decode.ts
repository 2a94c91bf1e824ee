// A value may be read a few bytes past the end before that is noticed, which the heap allows.
import * as layout from '../../src/avro/avro-layout';
import { viewAt, writeView } from '../columns/views';
import { longBytes, MAX_LONG_BYTES, readLong } from './longs';
import { fail } from './report';

/** Decodes up to `count` records into the rows from `row` on, and returns how many were whole. */
export function avroDecode(root: usize, report: usize, at: usize, end: usize, row: u32, count: u32): u32 {
  store<u32>(report, layout.NO_FAULT);
  let done: u32 = 0;
  for (; done < count; done++) {
    const after = decodeNodes(root, 1, at, end, row + done, report, 0);
    if (after == 0) break;
    at = after;
  }
  store<u32>(report, at, layout.REPORT_PLACE);
  return done;
}

/** Returns the address after the values, or 0. */
function decodeNodes(nodes: usize, count: u32, at: usize, end: usize, row: u32, report: usize, depth: i32): usize {
  if (depth > layout.MAX_DEPTH) return fail(report, layout.TOO_DEEP, nodes);
  for (; count > 0; count--, nodes += layout.NODE_BYTES) {
    let node = nodes;
    if (load<i32>(node) == layout.UNION) {
      let branch: u64 = load<u8>(at) >> 1;
      if ((load<u8>(at) & 0x81) == 0) at++;
      else {
        branch = readLong(at, longBytes(at));
        at += longBytes(at);
      }
      if (at > end) return fail(report, layout.CUT_SHORT, node);
      if (branch >= load<u32>(node, layout.NODE_COUNT)) return fail(report, layout.BAD_CHOICE, node);
      node = load<u32>(node, layout.NODE_CHILDREN) + u32(branch) * layout.NODE_BYTES;
      const flags = load<u32>(node, layout.NODE_FLAGS);
      if (flags != 0) store<u8>(flags + row, 1);
    }

    const op = load<i32>(node);
    const values: usize = load<u32>(node, layout.NODE_VALUES);
    const argument = load<u32>(node, layout.NODE_ARGUMENT);
    const start = at;
    let number: i64 = 0;
    if (op >= layout.INT) {
      const bytes = inline.always(longBytes(at));
      at += bytes;
      if (at > end) return fail(report, layout.CUT_SHORT, node);
      if (bytes > MAX_LONG_BYTES) return fail(report, layout.BAD_NUMBER, node);
      if (op == layout.SKIP_LONG) continue;
      number = inline.always(readLong(start, bytes));
    }

    switch (op) {
      case layout.RECORD:
        at = decodeChildren(node, at, end, row, report, depth);
        if (at == 0) return 0;
        break;
      case layout.BOOLEAN:
        store<u8>(values + row, load<u8>(at++) == 1);
        break;
      case layout.FLOAT:
        store<u32>(values + (row << 2), load<u32>(at));
        at += 4;
        break;
      case layout.DOUBLE:
        store<u64>(values + (row << 3), load<u64>(at));
        at += 8;
        break;
      case layout.FIXED:
      case layout.SKIP_FIXED:
        if (argument > u32(end - at)) return fail(report, layout.CUT_SHORT, node);
        if (op == layout.FIXED) inline.always(writeView(viewAt(values, row), at, argument));
        at += argument;
        break;
      case layout.DEFAULT:
        if (decodeChildren(node, values, values + argument, row, report, depth) == 0) return 0;
        break;
      case layout.INT:
        if (number != i64(i32(number))) return fail(report, layout.BAD_NUMBER, node);
        store<i32>(values + (row << 2), i32(number));
        break;
      case layout.LONG:
        store<i64>(values + (row << 3), number);
        break;
      case layout.LONG_AS_FLOAT:
        store<f32>(values + (row << 2), f32(number));
        break;
      case layout.LONG_AS_DOUBLE:
        store<f64>(values + (row << 3), f64(number));
        break;
      case layout.ENUM:
        if (u64(number) >= argument) return fail(report, layout.BAD_CHOICE, node);
        store<u32>(values + (row << 2), u32(number) + 1);
        break;
      case layout.BYTES:
      case layout.SKIP_BYTES:
        if (u64(number) > u64(end - at)) return fail(report, layout.BAD_LENGTH, node);
        if (op == layout.BYTES) inline.always(writeView(viewAt(values, row), at, u32(number)));
        at += usize(number);
        break;
      case layout.LIST:
      case layout.SKIP_LIST:
        at = decodeList(node, start, end, row, report, depth);
        if (at == 0) return 0;
        break;
      default:
        return fail(report, layout.NOT_RESOLVED, node);
    }
    if (at > end) return fail(report, layout.CUT_SHORT, node);
  }
  return at;
}

function decodeChildren(node: usize, at: usize, end: usize, row: u32, report: usize, depth: i32): usize {
  const children = load<u32>(node, layout.NODE_CHILDREN);
  return decodeNodes(children, load<u32>(node, layout.NODE_COUNT), at, end, row, report, depth + 1);
}

/** A list comes in blocks, and ends with an empty one. A negative count is followed by the block's size. */
function decodeList(node: usize, at: usize, end: usize, row: u32, report: usize, depth: i32): usize {
  const isKept = load<i32>(node) == layout.LIST;
  const takesBytes = load<u32>(node, layout.NODE_ARGUMENT) != 0;
  const first = load<u32>(node, layout.NODE_USED);
  let length: u32 = 0;
  while (true) {
    const bytes = inline.always(longBytes(at));
    let count = inline.always(readLong(at, bytes));
    at += bytes;
    if (count < 0) {
      count = -count;
      at += longBytes(at);
    }
    if (at > end) return fail(report, layout.CUT_SHORT, node);
    if (count == 0) break;
    const most: u32 = takesBytes ? u32(end - at) : layout.MAX_EMPTY_ELEMENTS - length;
    if (u64(count) > most) return fail(report, layout.BAD_LENGTH, node);
    const next = first + length;
    length += u32(count);
    if (isKept && first + length > load<u32>(node, layout.NODE_CAPACITY)) {
      store<u32>(node, first + length, layout.NODE_CAPACITY);
      return fail(report, layout.LIST_FULL, node);
    }
    if (!isKept && !takesBytes) continue;
    for (let element = next; element < first + length; element++) {
      at = inline.always(decodeChildren(node, at, end, element, report, depth));
      if (at == 0) return 0;
    }
  }
  if (!isKept) return at;
  store<u32>(node, first + length, layout.NODE_USED);
  store<u64>(load<u32>(node, layout.NODE_VALUES) + (row << 3), u64(first) | (u64(length) << 32));
  return at;
}
