import { flatten, flatVector, type Vector } from '../columns/vector.js';
import { VIEW_BYTES, VIEW_INLINE_BYTES } from '../columns/view-layout.js';
import { sparkError } from '../errors/spark-error.js';
import type { Arena } from '../memory/arena.js';
import type { Address, Heap } from '../memory/heap.js';
import { STRING } from '../types/data-type.js';
import * as layout from './csv-layout.js';
import { type Dialect, storeDialect } from './dialect.js';

/** As in Spark, this non-character ends a record that is a string, so that line breaks in it are text. */
const STRING_END = '\uffff';

export const entryBytes = (columns: number): number => layout.RECORD_FIXED_BYTES + columns * 4;

/** Where the fields of a batch of records lie. A kernel fills it in. */
export class RecordIndex {
  readonly address: Address;
  readonly dialect: Address;
  /** How far from its record a field is put if it has to be rewritten. */
  toSpare = 0;
  readonly #heap: Heap;

  /** `columns` is how many fields of each record can be asked for. */
  constructor(
    dialect: Dialect,
    readonly columns: number,
    maxRows: number,
    arena: Arena,
  ) {
    this.#heap = arena.heap;
    this.dialect = storeDialect(dialect, arena);
    this.address = arena.allocate(maxRows * entryBytes(columns) + layout.INDEX_SLACK_BYTES);
  }

  /** One field of each record, without its quotes. Long values stay where they are. */
  texts(column: number, rows: number, scratch: Arena): Vector {
    const [views, validity] = [scratch.allocate(rows * VIEW_BYTES), scratch.allocate(rows)];
    const { dialect, address, columns, toSpare } = this;
    const nulls = this.#heap.kernels.csvFieldTexts(views, validity, dialect, address, columns, column, rows, toSpare);
    return flatVector(STRING, rows, views, nulls > 0 ? validity : 0);
  }

  /** Each record as it is written. */
  records(rows: number, scratch: Arena): Vector {
    const views = scratch.allocate(rows * VIEW_BYTES);
    this.#heap.kernels.csvRecordTexts(views, this.address, this.columns, rows);
    return flatVector(STRING, rows, views);
  }

  flagWrongFieldCounts(flags: Address, rows: number): void {
    this.#heap.kernels.csvFlagFieldCounts(flags, this.address, this.columns, rows);
  }

  fieldCount(row: number): number {
    return this.#entry(row, layout.RECORD_FIELD_COUNT);
  }

  startOf(row: number): Address {
    return this.#entry(row, layout.RECORD_STARTS);
  }

  #entry(row: number, offset: number): number {
    return this.#heap.view.getUint32(this.address + row * entryBytes(this.columns) + offset, true);
  }
}

/** A record for each row of a string column. A null, an empty string and a comment have no fields. */
export function indexStrings(
  texts: Vector,
  rows: number,
  dialect: Dialect,
  columns: number,
  scratch: Arena,
): RecordIndex {
  const { kernels } = scratch.heap;
  const { values, validity } = flatten(texts, rows, scratch);
  const index = new RecordIndex({ ...dialect, lineEnd: STRING_END, multiLine: false }, columns, rows, scratch);
  const rowBytes = VIEW_INLINE_BYTES + Buffer.byteLength(STRING_END);
  index.toSpare = kernels.countLongStringBytes(values, VIEW_BYTES, rows) + rows * rowBytes + VIEW_BYTES;
  const copies = scratch.allocate(2 * index.toSpare);
  if (kernels.csvIndexStrings(index.dialect, index.address, columns, values, validity, rows, copies)) return index;
  throw sparkError('FAILED_READ_FILE.CSV_STRAY_QUOTE', { place: 'the argument of a CSV function' });
}
