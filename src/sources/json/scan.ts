import { type Batch, splitBatch } from '../../columns/batch.js';
import type { Vector } from '../../columns/vector.js';
import { VIEW_BYTES } from '../../columns/view-layout.js';
import type { ParseMode } from '../../config/parse-mode.js';
import { createDecoder, describeMismatch, type Mismatch } from '../../json/decode.js';
import * as layout from '../../json/json-layout.js';
import type { Tape } from '../../json/tape.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import { countColumns, type StructType } from '../../types/data-type.js';
import { applyParseMode, corruptRecordColumn, type MalformedRecords } from '../parse-modes.js';
import type { ReadContext } from '../source.js';
import { type JsonRange, readRecords, type RecordReader } from './record-reader.js';
import { type Rows, rowsOf, wholeRecords } from './rows.js';

/** Records of a schema with thousands of fields come in smaller batches, to keep each within this many values. */
const MAX_BATCH_VALUES = 2 ** 19;

export interface ScanTask {
  readonly kind: 'scan';
  /** The fields that are converted, and that can make a record malformed. */
  readonly schema: StructType;
  /** For each column of a batch its position in `schema`, or -1 for the text of malformed records. */
  readonly columns: readonly number[];
  readonly mode: ParseMode;
}

export function* scan(range: JsonRange, task: ScanTask, context: ReadContext): Generator<Batch> {
  const { batchRows } = context;
  const arena = context.arena.sibling();
  const maxRecords = Math.min(batchRows, Math.ceil(MAX_BATCH_VALUES / countColumns(task.schema)));
  // The scratch arena is rewound after each piece of a batch, so one that is cut into pieces needs its own.
  const batchArena = arena.sibling();
  const empty = batchArena.mark();
  try {
    const decode = createDecoder(task.schema, { options: range.options, arena, scratch: batchArena });
    for (const reader of readRecords(range, maxRecords, context)) {
      const rows = (range.options.singleVariantColumn === undefined ? rowsOf : wholeRecords)(
        reader.tape,
        reader.count,
        batchArena,
      );
      countFurtherRecords(reader, context);
      // An array can hold any number of rows. They are converted at once, since one mismatch makes them all malformed.
      const { vector, mismatches } = decode(rows.objects, rows.count);
      const malformed = findMalformed(reader, rows, mismatches, batchArena);
      const columns = task.columns.map((field) =>
        field < 0 ? corruptRecords(reader.tape, rows, malformed.flags, batchArena) : vector.children[field],
      );
      let batch: Batch = { rows: rows.count, columns };
      if (mismatches.size > 0 || rows.unreadable.length > 0) {
        batch = applyParseMode(task.mode, batch, malformed, { ...context, scratch: batchArena });
      }
      yield* splitBatch(batch, batchRows);
      batchArena.rewind(empty);
    }
  } finally {
    batchArena.free();
    arena.free();
  }
}

function countFurtherRecords({ tape, file }: RecordReader, { warnings }: ReadContext): void {
  const count = tape.get(layout.PARSER_FURTHER_RECORDS);
  if (count === 0) return;
  tape.set(layout.PARSER_FURTHER_RECORDS, 0);
  warnings.count(
    'JSON value(s) followed another where one was expected, and were read too',
    count,
    () => file.input.path,
  );
}

function findMalformed(
  reader: RecordReader,
  rows: Rows,
  mismatches: ReadonlyMap<number, Mismatch>,
  arena: Arena,
): MalformedRecords {
  const { tape } = reader;
  const flags = arena.allocateFilled(rows.count, 0);
  const causes = new Map<number, Mismatch | undefined>();
  for (const row of [...rows.unreadable, ...mismatches.keys()]) causes.set(rows.recordOf(row), mismatches.get(row));
  for (let row = 0; row < rows.count && causes.size > 0; row++) {
    arena.heap.bytes[flags + row] = Number(causes.has(rows.recordOf(row)));
  }
  return {
    flags,
    place: (row) => reader.placeOf(rows.recordOf(row)),
    text: (row) => tape.recordExcerpt(rows.recordOf(row)),
    reason(row) {
      const record = rows.recordOf(row);
      const mismatch = causes.get(record);
      if (mismatch) return describeMismatch(mismatch, tape);
      return tape.at(tape.roots, record)
        ? 'it is not an object or an array of objects'
        : tape.describeRecordFault(record);
    },
  };
}

function corruptRecords(tape: Tape, rows: Rows, flags: Address, arena: Arena): Vector {
  const { heap } = arena;
  const views = arena.allocateFilled(rows.count * VIEW_BYTES, 0);
  for (let row = 0; row < rows.count; row++) {
    if (heap.bytes[flags + row] === 0) continue;
    const record = rows.recordOf(row);
    const written = tape.recordBytes(record);
    // A string column holds only UTF-8.
    const repaired = tape.faultOf(record) === layout.INVALID_ENCODING ? Buffer.from(written.toString()) : undefined;
    const start = repaired ? arena.store(repaired) : written.byteOffset;
    heap.kernels.writeView(views + row * VIEW_BYTES, start, (repaired ?? written).length);
  }
  return corruptRecordColumn(views, flags, rows.count);
}
