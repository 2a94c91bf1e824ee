import type * as arrow from 'apache-arrow';
import type { Batch } from '../../../columns/batch.js';
import { dictionaryVector, nullVector, type Vector } from '../../../columns/vector.js';
import type { Arena } from '../../../memory/arena.js';
import type { Workspace } from '../../../memory/workspace.js';
import type { DataType } from '../../../types/data-type.js';
import type { Codec } from '../../codecs/codec.js';
import { lz4Frame } from '../../codecs/lz4-frame.js';
import { loadZstd } from '../../codecs/zstd.js';
import type { FileSplit } from '../../file-format.js';
import type { ByteRange } from '../../file-system/file-system.js';
import { type InputFile, openFile } from '../../files.js';
import { packColumn, unpackColumn } from '../packed-column.js';
import { invalidValue } from '../runs.js';
import type { SchemaLocation } from './contents.js';
import { dictionaryTypes, type IpcField, type IpcType, readFields } from './fields.js';
import { FlatTable } from './flat-table.js';
import { atOffset, type Message, readMessage, readRange } from './messages.js';
import { RecordBatchReader } from './record-batch.js';

export interface IpcSplit extends FileSplit {
  /** Its dictionaries and record batches, in order. */
  readonly ranges: readonly ByteRange[];
  readonly schema: SchemaLocation;
  /** Each with its place in the file's schema, unless it is all nulls there. */
  readonly columns: readonly { readonly type: DataType; readonly field?: number }[];
}

/** By the format's numbers. */
const CODECS: readonly (() => Codec | Promise<Codec>)[] = [() => lz4Frame, loadZstd];

export async function* readIpc(split: IpcSplit, workspace: Workspace): AsyncGenerator<Batch> {
  const { path } = split.file;
  const input = openFile(split.file);
  const [dictionaryArena, batchArena] = [workspace.arena.sibling(), workspace.arena.sibling()];
  try {
    const reader = atOffset(path, split.schema.start, () => new SplitReader(split, input, dictionaryArena));
    for (const { start } of split.ranges) {
      const { message, batch, loadCodec } = atOffset(path, start, () => openMessage(input, start));
      const codec = await loadCodec?.();
      if (message.kind === 'dictionary') {
        atOffset(path, start, () => reader.addDictionary(message, batch, codec));
        continue;
      }
      const { rows, columns } = atOffset(path, start, () => reader.readColumns(message, batch, codec, batchArena));
      for (let first = 0; first < rows; first += workspace.batchRows) {
        workspace.checkCancelled();
        const count = Math.min(workspace.batchRows, rows - first);
        yield atOffset(path, start, () => reader.convert(columns, first, count, workspace.scratch));
      }
      batchArena.free();
    }
  } finally {
    dictionaryArena.free();
    batchArena.free();
    input.close();
  }
}

function openMessage(
  input: InputFile,
  start: number,
): { message: Message; batch: FlatTable; loadCodec?: (typeof CODECS)[number] } {
  const message = readMessage(input, start);
  const batch = message?.kind === 'dictionary' ? message.header.table(1) : message?.header;
  if (!message || !batch || message.kind === 'schema') throw new Error('a record batch is missing');
  const codec = batch.table(3)?.integer(0, 1);
  if (codec === undefined) return { message, batch };
  if (codec >= CODECS.length) throw new Error(`the compression of a record batch is unknown (${codec})`);
  return { message, batch, loadCodec: CODECS[codec] };
}

class SplitReader {
  readonly #fields: readonly IpcField[];
  readonly #wanted: ReadonlySet<number | undefined>;
  readonly #dictionaryTypes: ReadonlyMap<number, IpcType>;
  readonly #dictionaries = new Map<number, arrow.Data[]>();
  /** The entries of each dictionary column as a vector, with a null at the end. */
  readonly #entries = new Map<number, Vector>();

  constructor(
    private readonly split: IpcSplit,
    private readonly input: InputFile,
    private readonly arena: Arena,
  ) {
    this.#fields = readFields(FlatTable.in(readRange(input, split.schema), split.schema.table));
    this.#wanted = new Set(split.columns.map(({ field }) => field));
    this.#dictionaryTypes = dictionaryTypes(this.#fields.filter((_, field) => this.#wanted.has(field)));
  }

  addDictionary(message: Message, batch: FlatTable, codec: Codec | undefined): void {
    const id = message.header.integer(0, 8);
    const type = this.#dictionaryTypes.get(id);
    if (!type) return;
    const chunk = new RecordBatchReader(this.input, message, batch, codec, this.#dictionaries, this.arena).column(
      type,
      true,
    );
    const isDelta = message.header.integer(2, 1) !== 0;
    this.#dictionaries.set(id, [...((isDelta && this.#dictionaries.get(id)) || []), chunk]);
    this.#entries.clear();
  }

  readColumns(
    message: Message,
    batch: FlatTable,
    codec: Codec | undefined,
    arena: Arena,
  ): { rows: number; columns: arrow.Data[] } {
    const reader = new RecordBatchReader(this.input, message, batch, codec, this.#dictionaries, arena);
    return {
      rows: reader.rows,
      columns: this.#fields.map(({ type }, field) => reader.column(type, this.#wanted.has(field))),
    };
  }

  convert(stored: readonly arrow.Data[], start: number, rows: number, scratch: Arena): Batch {
    const columns = this.split.columns.map(({ type, field }, column) => {
      if (field === undefined) return nullVector(type, rows, scratch);
      const [data, { name }] = [stored[field], this.#fields[field]];
      if (data.dictionary?.data.length !== 1)
        return unpackColumn(packColumn(type, [{ data, start, rows }], name), scratch);
      return codedVector(this.#entriesOf(column, data.dictionary.data[0], name), { data, start, rows }, name, scratch);
    });
    return { rows, columns };
  }

  /** Only for a dictionary in one piece: one that grows would be converted again after each delta. */
  #entriesOf(column: number, data: arrow.Data, name: string): Vector {
    const runs = [
      { data, start: 0, rows: data.length },
      { data: undefined, start: 0, rows: 1 },
    ];
    const entries =
      this.#entries.get(column) ?? unpackColumn(packColumn(this.split.columns[column].type, runs, name), this.arena);
    this.#entries.set(column, entries);
    return entries;
  }
}

function codedVector(
  entries: Vector,
  { data, start, rows }: { data: arrow.Data; start: number; rows: number },
  name: string,
  scratch: Arena,
): Vector {
  const { u32 } = scratch.heap;
  const codes = scratch.allocate(rows * 4);
  const nullCode = entries.size - 1;
  for (let row = 0; row < rows; row++) {
    const isNull = data.nullCount > 0 && !data.getValid(start + row);
    const code = Number(data.values[start + row]);
    if (!isNull && !(code >= 0 && code < nullCode)) throw invalidValue(name, 'an index is outside its dictionary');
    u32[(codes >>> 2) + row] = isNull ? nullCode : code;
  }
  return dictionaryVector(entries, codes);
}
