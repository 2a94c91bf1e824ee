import type { Workspace } from '../../memory/workspace.js';
import type { DataType } from '../../types/data-type.js';
import { type ByteSplit, byteSplits } from '../byte-splits.js';
import type { DataFile } from '../file-format.js';
import { readFirstRecord, refuseOtherHeader } from './header.js';
import type { CsvOptions } from './options.js';
import { RecordReader } from './record-reader.js';
import { TextFile } from './text-file.js';

/** What all the files of a table have in common. */
export interface FileShape {
  readonly options: CsvOptions;
  /** A name for each field of a record. */
  readonly names: readonly string[];
  readonly caseSensitive: boolean;
}

export interface FileRange extends ByteSplit {
  readonly shape: FileShape;
  /** How much is read at a time, if not the usual amount. */
  readonly windowBytes?: number;
}

export interface ScanColumn {
  /** The position in a record. */
  readonly column: number;
  readonly type: DataType;
}

export interface ScanTask {
  readonly kind: 'scan';
  /** What is converted. A batch has them in this order. */
  readonly columns: readonly ScanColumn[];
  /** Whether the columns are converted only to find the malformed records. */
  readonly isCheckOnly: boolean;
  /** Where in a batch the text of malformed records is put in, or -1. */
  readonly corruptRecordAt: number;
  /** Whether a record with more or fewer fields than the schema is malformed. */
  readonly checksFieldCount: boolean;
  readonly timeZone: string;
}

/** Finds the types that the range's fields have. */
export interface InferenceTask {
  readonly kind: 'inference';
  readonly prefersNtz: boolean;
}

export type CsvSplit = FileRange & { readonly task: ScanTask | InferenceTask };

/** Cuts files into ranges of even size. With line breaks in fields, only a reading from the start finds the records. */
export function splitFiles(files: readonly DataFile[], shape: FileShape, maxBytes: number): FileRange[] {
  return byteSplits('csv', files, shape.options.dialect.multiLine ? Infinity : maxBytes).map((split) => ({
    ...split,
    shape,
  }));
}

export function rangeOf(file: DataFile, shape: FileShape, start: number, end: number): FileRange {
  return { format: 'csv', bytes: end - start, file, start, end, shape };
}

/** Gives the same reader once for each batch of the range's records. */
export function* readRecords(range: FileRange, workspace: Workspace): Generator<RecordReader> {
  const { options, names, caseSensitive } = range.shape;
  const file = new TextFile(range.file, options.dialect);
  const arena = workspace.arena.sibling();
  try {
    // Every range looks at the file's start, since comments and blank lines can push the header into any of them.
    let start = file.readPreamble().length;
    if (options.header) {
      const header = readFirstRecord(file, options.dialect, start, arena);
      if (!header) return;
      if (!options.enforceSchema) refuseOtherHeader(file.path, header, names, caseSensitive);
      start = header.end;
      arena.free();
    }
    const { end } = range;
    if (range.start > start) start = file.findLineStart(range.start, end);
    const records = {
      start,
      end,
      columns: names.length,
      batchRows: workspace.batchRows,
      windowBytes: range.windowBytes,
    };
    const reader = new RecordReader(file, options.dialect, records, arena);
    while (reader.next()) {
      workspace.checkCancelled();
      yield reader;
    }
  } finally {
    arena.free();
    file.close();
  }
}
