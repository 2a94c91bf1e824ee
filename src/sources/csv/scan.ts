import { type Batch, selectBatch } from '../../columns/batch.js';
import { valueReader } from '../../columns/values.js';
import { flatVector, type Vector } from '../../columns/vector.js';
import { type SparkError, sparkError } from '../../errors/spark-error.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import type { Workspace } from '../../memory/workspace.js';
import { STRING } from '../../types/data-type.js';
import { quoteName, quoteType } from '../../types/type-names.js';
import { Converter } from './converter.js';
import type { RecordReader } from './record-reader.js';
import { type FileRange, type FileShape, readRecords, type ScanColumn, type ScanTask } from './splits.js';

/** An error message shows this many characters of a record or a field. */
const EXCERPT_LENGTH = 200;

interface ConvertedColumn extends ScanColumn {
  readonly vector: Vector;
  readonly invalidRows: readonly number[];
}

export function* scan(range: FileRange, task: ScanTask, workspace: Workspace): Generator<Batch> {
  const { scratch } = workspace;
  const { floatingNames, mode } = range.shape.options;
  const converter = new Converter({ floatingNames, timeZone: task.timeZone }, scratch);
  for (const records of readRecords(range, workspace)) {
    const { rows } = records;
    const mark = scratch.mark();
    const converted = task.columns.map(({ column, type }) => ({
      column,
      type,
      ...converter.convert(records.texts(column, scratch), type),
    }));
    const columns = task.isCheckOnly ? [] : converted.map(({ vector }) => vector);
    if (mode === 'PERMISSIVE' && task.corruptRecordAt < 0) {
      yield { rows, columns };
      continue;
    }

    const malformed = flagMalformed(records, converted, task, scratch);
    if (task.corruptRecordAt >= 0) {
      columns.splice(task.corruptRecordAt, 0, flatVector(STRING, rows, records.recordViews(scratch), malformed));
    }
    const first = scratch.heap.slice(malformed, rows).indexOf(1);
    if (first < 0 || mode === 'PERMISSIVE') yield { rows, columns };
    else if (mode === 'FAILFAST') throw malformedRecord(records, first, converted, range.shape, scratch);
    else {
      const selection = scratch.allocate(rows * 4);
      const kept = scratch.heap.kernels.selectWhere(selection, malformed, 0, rows);
      if (kept > 0) yield selectBatch({ rows, columns }, selection, kept, scratch);
      else scratch.rewind(mark);
    }
  }
}

function flagMalformed(
  records: RecordReader,
  converted: readonly ConvertedColumn[],
  task: ScanTask,
  scratch: Arena,
): Address {
  const flags = scratch.allocateFilled(records.rows, 0);
  if (task.checksFieldCount) records.flagWrongFieldCounts(flags);
  for (const { invalidRows } of converted) for (const row of invalidRows) scratch.heap.bytes[flags + row] = 1;
  return flags;
}

function malformedRecord(
  records: RecordReader,
  row: number,
  converted: readonly ConvertedColumn[],
  { names }: FileShape,
  scratch: Arena,
): SparkError {
  function excerpt(texts: Vector): string {
    const text = valueReader(texts, scratch.heap)(row) as string;
    return text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}...` : text;
  }
  const invalid = converted.find(({ invalidRows }) => invalidRows.includes(row));
  const reason = invalid
    ? `'${excerpt(records.texts(invalid.column, scratch))}' in the column ${quoteName(names[invalid.column])} ` +
      `is not a valid ${quoteType(invalid.type)}`
    : `the schema has ${names.length} fields, and the record ${records.fieldCount(row)}`;
  return sparkError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', {
    place: records.file.describePlace(records.positionOf(row)),
    reason,
    badRecord: excerpt(flatVector(STRING, records.rows, records.recordViews(scratch))),
  });
}
