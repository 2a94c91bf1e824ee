// Spark reads a file by the options alone. Here the file's start settles what they leave open, or shows that they
// would cut the records in the wrong places.
import { readValues } from '../../columns/values.js';
import { SparkError, sparkError } from '../../errors/spark-error.js';
import type { Arena } from '../../memory/arena.js';
import { withLocalWorkspace } from '../../memory/local-workspace.js';
import type { DataFile } from '../file-format.js';
import type { Dialect } from './dialect.js';
import { type FirstRecord, readFirstRecord } from './header.js';
import type { CsvOptions } from './options.js';
import { RecordReader } from './record-reader.js';
import { TextFile } from './text-file.js';

/** How much of a file is searched for line breaks in fields. It takes well under a millisecond. */
const LOOK_BYTES = 256 * 1024;
/** How many records show whether a dialect makes a table of the file. */
const LOOK_RECORDS = 50;

const ALTERNATIVES = [
  { key: 'separator', value: ';', option: 'sep', setting: "';'" },
  { key: 'separator', value: '\t', option: 'sep', setting: "'\\t'" },
  { key: 'separator', value: '|', option: 'sep', setting: "'|'" },
  { key: 'trimsStart', value: true, option: 'ignoreLeadingWhiteSpace', setting: 'true' },
] as const;

interface FirstLook {
  /** The options' dialect, with what the file showed. */
  readonly dialect: Dialect;
  readonly firstRecord: FirstRecord;
}

/** Looks at the first file that has a record. `columns` is how many the user's schema has, if there is one. */
export function takeFirstLook(
  files: readonly DataFile[],
  options: CsvOptions,
  columns: number | undefined,
): FirstLook | undefined {
  for (const status of files) {
    const file = new TextFile(status, options.dialect);
    try {
      const look = withLocalWorkspace(({ arena }) => new FileStart(file, options, arena).look(columns));
      if (look) return look;
    } finally {
      file.close();
    }
  }
  return undefined;
}

class FileStart {
  readonly #start: number;
  #dialect: Dialect;

  constructor(
    private readonly file: TextFile,
    private readonly options: CsvOptions,
    private readonly arena: Arena,
  ) {
    const { length, separator } = file.readPreamble();
    this.#start = length;
    this.#dialect = separator && !options.isStated.separator ? { ...options.dialect, separator } : options.dialect;
  }

  look(columns: number | undefined): FirstLook | undefined {
    if (this.#dialect.multiLine === undefined && this.#hasQuotedLineBreak()) {
      this.#dialect = { ...this.#dialect, multiLine: true };
    }
    this.#refuseWrongDialect(columns);
    const firstRecord = readFirstRecord(this.file, this.#dialect, this.#start, this.arena);
    if (!firstRecord) return undefined;
    if (columns === undefined && !this.options.isStated.mode) this.#refuseTitle(firstRecord);
    return { dialect: this.#dialect, firstRecord };
  }

  /** Reads from the start again. The reader before is void. */
  #read(dialect: Dialect, columns: number, batchRows: number): RecordReader {
    this.arena.free();
    const range = { start: this.#start, end: Math.min(this.file.size, LOOK_BYTES), columns, batchRows };
    return new RecordReader(this.file, dialect, range, this.arena);
  }

  #hasQuotedLineBreak(): boolean {
    const reader = this.#read(this.#dialect, 0, LOOK_BYTES);
    try {
      while (reader.next());
      return false;
    } catch (error) {
      const isLineBreak = error instanceof SparkError && error.condition === 'FAILED_READ_FILE.CSV_QUOTED_LINE_BREAK';
      // Two stray quotes can pair up across lines too, but seldom into a record as long as the first.
      if (isLineBreak && this.#multiLineWidth(reader.position) === this.#multiLineWidth(this.#start)) return true;
      throw error;
    }
  }

  #multiLineWidth(position: number): number | undefined {
    return readFirstRecord(this.file, { ...this.#dialect, multiLine: true }, position, this.arena)?.fields.length;
  }

  /** How many fields each of the first records has, if they all have the same number, and more than one. */
  #tableWidth(dialect: Dialect): number | undefined {
    const reader = this.#read(dialect, 0, LOOK_RECORDS);
    reader.next();
    const widths = Array.from({ length: reader.rows }, (_, row) => reader.fieldCount(row));
    return widths.length > 1 && widths.every((width) => width > 1 && width === widths[0]) ? widths[0] : undefined;
  }

  #refuseWrongDialect(columns: number | undefined): void {
    if (this.#tableWidth(this.#dialect)) return;
    for (const { key, value, option, setting } of ALTERNATIVES) {
      if (this.options.isStated[key]) continue;
      // Line by line, so that a quote that only this dialect leaves open is no error.
      const width = this.#tableWidth({ ...this.#dialect, [key]: value, multiLine: false });
      if (width === undefined || width !== (columns ?? width)) continue;
      throw sparkError('FAILED_READ_FILE.CSV_OTHER_DIALECT', { path: this.file.path, width, option, setting });
    }
  }

  /** The first record decides how many columns there are. If it is a title, most of the data would be cut off. */
  #refuseTitle({ fields: { length: width } }: FirstRecord): void {
    const reader = this.#read(this.#dialect, width + 1, LOOK_RECORDS);
    reader.next();
    const beyond = readValues(reader.texts(width, this.arena), reader.rows, this.arena.heap);
    if (beyond.filter((text) => text !== null).length * 2 <= reader.rows) return;
    const place = this.file.describePlace(reader.positionOf(0));
    throw sparkError('FAILED_READ_FILE.CSV_SHORT_FIRST_RECORD', { place, width });
  }
}
