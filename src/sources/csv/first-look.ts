import { SparkError } from '../../errors/spark-error.js';
import type { Arena } from '../../memory/arena.js';
import { withLocalWorkspace } from '../../memory/local-workspace.js';
import type { FileStatus } from '../files.js';
import type { Dialect } from './dialect.js';
import { type FirstRecord, readFirstRecord } from './header.js';
import { RecordReader } from './record-reader.js';
import { TextFile } from './text-file.js';

/** How much of a file is searched for line breaks in fields. It takes well under a millisecond. */
const LOOK_BYTES = 256 * 1024;

export interface FirstLook {
  /** The options' dialect, with what the file showed. */
  readonly dialect: Dialect;
  readonly firstRecord: FirstRecord;
}

/** Looks at the start of the first file that has a record. */
export function takeFirstLook(files: readonly FileStatus[], given: Dialect): FirstLook | undefined {
  for (const status of files) {
    const file = new TextFile(status, given);
    try {
      const look = withLocalWorkspace(({ arena }) => lookAt(file, given, arena));
      if (look) return look;
    } finally {
      file.close();
    }
  }
  return undefined;
}

function lookAt(file: TextFile, given: Dialect, arena: Arena): FirstLook | undefined {
  const start = file.findTextStart();
  const isMultiLine = given.multiLine === undefined && hasQuotedLineBreak(file, given, start, arena);
  const dialect = isMultiLine ? { ...given, multiLine: true } : given;
  const firstRecord = readFirstRecord(file, dialect, start, arena);
  return firstRecord && { dialect, firstRecord };
}

function hasQuotedLineBreak(file: TextFile, dialect: Dialect, start: number, arena: Arena): boolean {
  const range = { start, end: Math.min(file.size, LOOK_BYTES), columns: 0, batchRows: LOOK_BYTES };
  const reader = new RecordReader(file, dialect, range, arena);
  try {
    while (reader.next());
    return false;
  } catch (error) {
    if (error instanceof SparkError && error.condition === 'FAILED_READ_FILE.CSV_QUOTED_LINE_BREAK') return true;
    throw error;
  }
}
