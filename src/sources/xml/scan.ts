import type { Batch } from '../../columns/batch.js';
import { vectorOf } from '../../columns/values.js';
import type { StructType } from '../../types/data-type.js';
import type { Value } from '../../types/value.js';
import { rowDecoder } from '../../xml/decode.js';
import { applyParseMode } from '../parse-modes.js';
import type { ReadContext } from '../source.js';
import { RecordReader, type XmlFile } from './record-reader.js';

/** A batch ends once its records have this many characters and values. */
const BATCH_SIZE = 2 ** 20;

export interface ScanTask {
  readonly schema: StructType;
  /** The positions in `schema` of a batch's columns. */
  readonly fields: readonly number[];
}

export function* scan(split: XmlFile, { schema, fields }: ScanTask, context: ReadContext): Generator<Batch> {
  const { options } = split;
  const { scratch, batchRows } = context;
  // Spark refuses a query of the corrupt records alone, since with no field read it would miss most.
  const isAboutCorruptRecords = fields.length === 1 && schema.fields[fields[0]].name === options.corruptRecordName;
  const decode = rowDecoder(schema, options, isAboutCorruptRecords ? undefined : fields);
  const reader = new RecordReader(split, () => context.checkCancelled());
  try {
    for (let record = reader.next(); record;) {
      const mark = scratch.mark();
      const rows: Value[][] = [];
      const flags = scratch.allocateFilled(batchRows, 0);
      let first: { place: string; reason: string; text: string } | undefined;
      for (let size = 0; record && rows.length < batchRows && size < BATCH_SIZE; record = reader.next()) {
        const row = decode(record, reader.text);
        if (row.problem) {
          scratch.heap.bytes[flags + rows.length] = 1;
          first ??= { place: reader.place(), reason: row.problem, text: reader.text() };
        }
        rows.push(row.values);
        size += row.size + reader.length;
      }
      const columns = fields.map((i) =>
        vectorOf(
          schema.fields[i].dataType,
          rows.map((row) => row[i]),
          scratch,
        ),
      );
      const malformed = { flags, place: () => first!.place, reason: () => first!.reason, text: () => first!.text };
      const batch = applyParseMode(options.mode, { rows: rows.length, columns }, malformed, context);
      if (batch.rows > 0) yield batch;
      else scratch.rewind(mark);
    }
  } finally {
    reader.close();
  }
}
