// Reads files into the heap by lines or whole, compressed or not.
import { flatVector, type Vector } from '../../columns/vector.js';
import { VIEW_BYTES } from '../../columns/view-layout.js';
import { sparkError } from '../../errors/spark-error.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import type { Workspace } from '../../memory/workspace.js';
import type { DataType } from '../../types/data-type.js';
import { contentBytes } from '../byte-splits.js';
import type { Span } from '../codecs/codec.js';
import type { DataFile } from '../file-format.js';
import { type Encoding, UTF_8 } from '../text-encoding/index.js';
import { type EncodingChoice, openText } from './encoding.js';

/** Of a line, or of a file that is read as one value. */
const MAX_VALUE_BYTES = 2 ** 28;
/** Small enough that the text is still in the cache when the query looks at it. */
const WINDOW_BYTES = 2 ** 19;
/** A first guess at how far the last line runs past the end of a range. */
const OVERHANG_BYTES = 4096;
const BYTE_ORDER_MARK = Buffer.from('\ufeff');

/** The lines that start from byte `start` and before byte `end`. */
export interface LineRange {
  readonly file: DataFile;
  readonly start: number;
  readonly end: number;
  /** Without one, LF, CRLF and CR all end a line. */
  readonly lineSeparator?: string | undefined;
  readonly encoding?: EncodingChoice;
}

/** Some lines without their ends, valid until the next are asked for. */
export interface Lines {
  readonly rows: number;
  readonly views: Address;
  /** Where in the file the first starts. */
  readonly position: number;
  /** All of them, with their ends. */
  readonly text: Buffer;
  /** Of the file. The lines are UTF-8. */
  readonly encoding: Encoding;
}

export function* readLines(range: LineRange, workspace: Workspace): Generator<Lines> {
  const { heap, batchRows } = workspace;
  const separatorText = Buffer.from(range.lineSeparator ?? '');
  const arena = workspace.arena.sibling();
  const { input, encoding } = openText(range.file, range.encoding);
  try {
    // Only a reading from the start can tell where a separator such as `||` ends a line, or where a character starts.
    const isUncut = overlapsItself(separatorText) || encoding !== UTF_8;
    if (isUncut && range.start > 0) return;
    let end = isUncut ? Infinity : range.end;
    const [views, cursor] = [arena.allocate(batchRows * VIEW_BYTES), arena.allocate(4)];
    const separator = arena.store(separatorText);
    let capacity = Math.min(WINDOW_BYTES, end - range.start + OVERHANG_BYTES);
    let window = arena.allocate(capacity);
    // The line that ends first, from just before the start, belongs to the range before.
    let position = Math.max(0, range.start - Math.max(1, separatorText.length));
    let skips = range.start > 0;
    while (position < Math.min(end, input.size)) {
      const base = window - position;
      const text = heap.slice(window, input.read(heap.slice(window, capacity), position));
      const textEnd = window + text.length;
      const isLast = position + text.length === input.size;
      if (position === 0 && !skips && BYTE_ORDER_MARK.equals(text.subarray(0, BYTE_ORDER_MARK.length))) {
        position = BYTE_ORDER_MARK.length;
        // The first line starts with the mark, so it belongs to the first range however short that is.
        end = Math.max(end, position + 1);
      }
      const stop = Math.min(textEnd, base + end);
      heap.view.setUint32(cursor, base + position, true);
      const before = position;
      for (; ; skips = false) {
        workspace.checkCancelled();
        const most = skips ? 1 : batchRows;
        const rows = heap.kernels.splitLines(
          views,
          most,
          cursor,
          stop,
          textEnd,
          isLast,
          separator,
          separatorText.length,
        );
        if (rows === 0) break;
        const next = heap.view.getUint32(cursor, true) - base;
        if (!skips) yield { rows, views, position, text: heap.slice(base + position, next - position), encoding };
        position = next;
      }
      if (position > before || isLast) continue;
      if (capacity >= MAX_VALUE_BYTES) throw tooLarge(`The line at byte ${position} of ${input.path}`);
      capacity = Math.min(MAX_VALUE_BYTES, capacity * 4);
      window = arena.reallocate(window, 0, capacity);
    }
  } finally {
    arena.free();
    input.close();
  }
}

export function overlapsItself(separator: Buffer): boolean {
  return separator.some((_, shift) => shift > 0 && separator.subarray(shift).equals(separator.subarray(0, -shift)));
}

export function readWhole(file: DataFile, arena: Arena, choice?: EncodingChoice): Span & { encoding: Encoding } {
  const { input, encoding } = openText(file, choice);
  try {
    let capacity = Math.min(MAX_VALUE_BYTES, contentBytes(file));
    let address = arena.allocate(capacity);
    for (let bytes = 0; file.size <= MAX_VALUE_BYTES;) {
      bytes += input.read(arena.heap.slice(address + bytes, capacity - bytes), bytes);
      if (bytes === input.size) return { address, bytes, encoding };
      if (capacity === MAX_VALUE_BYTES) break;
      capacity = Math.min(MAX_VALUE_BYTES, capacity * 2);
      address = arena.reallocate(address, bytes, capacity);
    }
    throw tooLarge(`The file ${file.path}`);
  } finally {
    input.close();
  }
}

/** A column of one string or binary value. */
export function readWholeValue(file: DataFile, type: DataType, arena: Arena, encoding?: EncodingChoice): Vector {
  const { address, bytes } = readWhole(file, arena, encoding);
  const view = arena.allocate(VIEW_BYTES);
  arena.heap.kernels.writeView(view, address, bytes);
  return flatVector(type, 1, view);
}

function tooLarge(what: string): Error {
  return sparkError('FAILED_READ_FILE.VALUE_TOO_LARGE', { what, limit: `${MAX_VALUE_BYTES / 2 ** 20} MiB` });
}
