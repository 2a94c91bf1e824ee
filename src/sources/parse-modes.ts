// What the formats that parse text do with a record that does not fit the schema.
import { type Batch, selectBatch } from '../columns/batch.js';
import { flatVector, type Vector } from '../columns/vector.js';
import { anyText } from '../config/formats.js';
import { type ParseMode, readParseMode } from '../config/parse-mode.js';
import type { Settings } from '../config/settings.js';
import { excerpt } from '../errors/excerpt.js';
import { sparkError } from '../errors/spark-error.js';
import type { Address } from '../memory/heap.js';
import { STRING, type StructType } from '../types/data-type.js';
import { quoteName, quoteType } from '../types/type-names.js';
import type { Options } from './options.js';
import type { ReadContext } from './source.js';

export interface ParseOptions {
  readonly mode: ParseMode;
  /** The column that receives the text of malformed records, if the schema has it. */
  readonly corruptRecordName: string;
}

/** The malformed records of one batch. The methods are asked about one of them at most. */
export interface MalformedRecords {
  /** A byte per row, 1 where the record is malformed. */
  readonly flags: Address;
  /** Such as `line 7 of /data/a.csv`. */
  place(row: number): string;
  reason(row: number): string;
  text(row: number): string;
}

const WARNINGS = {
  PERMISSIVE: 'had fields that do not fit the schema and were read as null',
  DROPMALFORMED: 'did not fit the schema and were dropped',
};

export function readParseOptions(options: Options, settings: Settings, schema: StructType | undefined): ParseOptions {
  const corruptRecordName = options.get('columnNameOfCorruptRecord', anyText) ?? settings.corruptRecordName;
  const type = schema?.fields.find(({ name }) => name === corruptRecordName)?.dataType ?? STRING;
  if (type.kind !== 'string') {
    const parameters = { columnName: quoteName(corruptRecordName), actualType: quoteType(type) };
    throw sparkError('INVALID_CORRUPT_RECORD_TYPE', parameters);
  }
  return { mode: readParseMode(options), corruptRecordName };
}

/** The column of corrupt records, from a view of each record's text. */
export function corruptRecordColumn(views: Address, flags: Address, rows: number): Vector {
  return flatVector(STRING, rows, views, flags);
}

/** Keeps, drops or refuses the malformed rows, and counts them for the job's warning. It may leave no rows. */
export function applyParseMode(mode: ParseMode, batch: Batch, records: MalformedRecords, context: ReadContext): Batch {
  const { heap, scratch, warnings } = context;
  const first = heap.slice(records.flags, batch.rows).indexOf(1);
  if (first < 0) return batch;
  if (mode === 'FAILFAST') {
    throw sparkError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', {
      place: records.place(first),
      reason: records.reason(first),
      badRecord: excerpt(records.text(first)),
    });
  }
  const selection = scratch.allocate(batch.rows * 4);
  const sound = heap.kernels.selectWhere(selection, records.flags, 0, batch.rows);
  warnings.count(
    `record(s) ${WARNINGS[mode]}`,
    batch.rows - sound,
    () => `${records.place(first)}: ${records.reason(first)}`,
  );
  return mode === 'PERMISSIVE' ? batch : selectBatch(batch, selection, sound, scratch);
}
