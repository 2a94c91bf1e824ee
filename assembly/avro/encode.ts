import * as layout from '../../src/avro/avro-layout';
import { copyShort } from '../columns/bytes';
import { isValid } from '../columns/flags';
import { viewAt, viewLength, viewStart, writeView } from '../columns/views';
import { writeLong } from './longs';
import { fail } from './report';

/** Writes the records one after another, and a view of each. Rows that `wanted` does not flag stay empty. */
export function avroEncode(root: usize, report: usize, at: usize, views: usize, wanted: usize, rows: u32): bool {
  for (let row: u32 = 0; row < rows; row++) {
    const after = isValid(wanted, row) ? encodeNodes(root, 1, at, row, report) : at;
    if (after == 0) return false;
    writeView(viewAt(views, row), at, u32(after - at));
    at = after;
  }
  return true;
}

function refuse(report: usize, fault: u32, node: usize, row: u32): usize {
  store<u32>(report, row, layout.REPORT_PLACE);
  return fail(report, fault, node);
}

function hasValue(node: usize, row: u32): bool {
  return inline.always(isValid(load<u32>(node, layout.NODE_FLAGS), row));
}

/** The first member that is not null stands for a union. Without any, 0. */
function chooseMember(union: usize, row: u32): usize {
  let member: usize = load<u32>(union, layout.NODE_CHILDREN);
  for (let left = load<u32>(union, layout.NODE_COUNT); left > 0; left--, member += layout.NODE_BYTES) {
    if (hasValue(member, row)) return member;
  }
  return 0;
}

/** Returns the address after the values, or 0. */
function encodeNodes(nodes: usize, count: u32, at: usize, row: u32, report: usize): usize {
  for (; count > 0; count--, nodes += layout.NODE_BYTES) {
    let node: usize = inline.always(hasValue(nodes, row)) ? nodes : 0;
    if (node != 0 && load<i32>(node) == layout.UNION) node = chooseMember(node, row);
    const branch = node != 0 ? load<i32>(node, layout.NODE_BRANCH) : load<i32>(nodes, layout.NODE_NULL_BRANCH);
    if (branch == layout.NULL_REFUSED) return refuse(report, layout.NULL_VALUE, nodes, row);
    if (branch != layout.NO_BRANCH) at = inline.always(writeLong(at, branch));
    if (node == 0) continue;

    const values: usize = load<u32>(node, layout.NODE_VALUES);
    const argument = load<u32>(node, layout.NODE_ARGUMENT);
    const op = load<i32>(node);
    switch (op) {
      case layout.BOOLEAN:
        store<u8>(at++, load<u8>(values + row));
        break;
      case layout.FLOAT:
        store<u32>(at, load<u32>(values + (row << 2)));
        at += 4;
        break;
      case layout.DOUBLE:
        store<u64>(at, load<u64>(values + (row << 3)));
        at += 8;
        break;
      case layout.INT:
        at = inline.always(writeLong(at, load<i32>(values + (row << 2))));
        break;
      case layout.LONG:
        at = inline.always(writeLong(at, load<i64>(values + (row << 3))));
        break;
      case layout.ENUM:
        if (load<u32>(values + (row << 2)) == 0) return refuse(report, layout.BAD_CHOICE, node, row);
        at = writeLong(at, load<u32>(values + (row << 2)) - 1);
        break;
      case layout.BYTES:
      case layout.FIXED: {
        const view = viewAt(values, row);
        const length = viewLength(view);
        if (op == layout.BYTES) at = inline.always(writeLong(at, length));
        else if (length != argument) return refuse(report, layout.BAD_LENGTH, node, row);
        inline.always(copyShort(at, inline.always(viewStart(view)), length));
        at += length;
        break;
      }
      case layout.DECIMAL:
        at = writeDecimal(at, values + (row << 4), argument);
        break;
      case layout.LIST:
        at = encodeList(node, at, values + (row << 3), report);
        break;
      default:
        at = encodeChildren(node, at, row, report);
    }
    if (at == 0) return 0;
  }
  return at;
}

function encodeChildren(node: usize, at: usize, row: u32, report: usize): usize {
  return encodeNodes(load<u32>(node, layout.NODE_CHILDREN), load<u32>(node, layout.NODE_COUNT), at, row, report);
}

function encodeList(node: usize, at: usize, list: usize, report: usize): usize {
  const first = load<u32>(list);
  const length = load<u32>(list, 4);
  if (length > 0) at = writeLong(at, length);
  for (let element = first; element < first + length; element++) {
    at = encodeChildren(node, at, element, report);
    if (at == 0) return 0;
  }
  return writeLong(at, 0);
}

/** A 16-byte integer as big-endian two's complement: in `size` bytes, or with 0 in the fewest, after their number. */
function writeDecimal(at: usize, value: usize, size: u32): usize {
  const sign = load<i64>(value, 8) >> 63;
  if (size == 0) {
    const high = load<i64>(value, 8) ^ sign;
    size = (u32(high != 0 ? 128 - clz(high) : 64 - clz(load<i64>(value) ^ sign)) >> 3) + 1;
    at = writeLong(at, size);
  }
  while (size-- > 0) store<u8>(at++, size < 16 ? load<u8>(value + size) : u8(sign));
  return at;
}
