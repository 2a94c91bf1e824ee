import { sparkError } from '../errors/spark-error.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import * as T from '../types/data-type.js';
import type { Value } from '../types/value.js';
import { decimalOrDouble, mergedType, sortedStruct, typeOfNumber } from './inferred-types.js';
import * as layout from './json-layout.js';
import { NameTable } from './name-table.js';
import type { DecodeOptions } from './options.js';
import { localNumberReader, timeReader } from './scalar-reader.js';
import type { Tape, Token } from './tape.js';

/** More names than this are data, not a schema. They belong in a map. */
const MAX_FIELDS = 65536;
const MAX_NAME_BYTES = 64 * MAX_FIELDS;

const TYPES_OF_KINDS = new Map([
  [layout.BOOLEAN_TOKEN, T.BOOLEAN],
  [layout.INTEGER_TOKEN, T.LONG],
  [layout.FRACTION_TOKEN, T.DOUBLE],
  [layout.NON_NUMERIC_TOKEN, T.DOUBLE],
  [layout.STRING_TOKEN, T.STRING],
  [layout.SEEN_TIMESTAMP, T.TIMESTAMP],
]);

/** Finds the type of JSON values. A kernel notes the kinds of token under each name, and asks about the rare ones. */
export class TypeObserver {
  readonly #names: NameTable;
  readonly #root: Address;
  readonly #finds: number;
  readonly #readLocalNumber: (text: string) => string | undefined;
  readonly #timestamps: readonly { type: T.DataType; read: (text: string) => Value | undefined }[];
  /** By entry, the type of the tokens that the kernel asked about. */
  readonly #answers = new Map<Address, T.DataType>();

  /** `textBytes` is at least the length of all the text that will be observed. */
  constructor(
    private readonly options: DecodeOptions,
    textBytes: number,
    private readonly arena: Arena,
  ) {
    const { prefersDecimal, inferTimestamp, prefersNtz, primitivesAsString, patterns } = options;
    this.#names = new NameTable(Math.min(MAX_FIELDS, textBytes + 1), Math.min(MAX_NAME_BYTES, textBytes), arena);
    this.#root = this.#names.enter('');
    this.#finds =
      (prefersDecimal && !primitivesAsString ? layout.FINDS_DECIMALS : 0) |
      (inferTimestamp && !prefersNtz && patterns.timestamp === undefined ? layout.FINDS_ISO_TIMESTAMPS : 0) |
      (prefersDecimal || inferTimestamp ? layout.ASKS_ABOUT_STRINGS : 0);
    this.#readLocalNumber = localNumberReader(options.locale);
    const candidates = prefersNtz ? [T.TIMESTAMP_NTZ, T.TIMESTAMP] : [T.TIMESTAMP];
    this.#timestamps = (inferTimestamp ? candidates : []).map((type) => ({
      type,
      read: timeReader(type, { ...options, fallsBack: false }),
    }));
  }

  observe(tape: Tape, list: Address, rows: number, scratch: Arena): void {
    const { kernels, u32 } = scratch.heap;
    const questions = scratch.allocate(tape.size * 8);
    const count = kernels.jsonObserve(this.#names.address, this.#root, list, rows, this.#finds, questions);
    if (count < 0)
      throw sparkError('JSON_TOO_MANY_FIELDS', { limit: MAX_FIELDS, nameLimit: `${MAX_NAME_BYTES / 2 ** 20} MiB` });
    for (let i = 0; i < count; i++) {
      const [entry, token] = [tape.at(questions, 2 * i), tape.at(questions, 2 * i + 1)];
      const known = this.#answers.get(entry) ?? T.NULL;
      if (known.kind === 'string') continue;
      const type = mergedType(known, this.#typeOf(token, tape));
      this.#answers.set(entry, type);
      // This ends the kernel's questions about the entry's strings.
      if (type.kind === 'string') u32[(entry + layout.ENTRY_KINDS) >>> 2] |= 1 << layout.STRING_TOKEN;
    }
  }

  /** The type of all that was observed, with nulls still in it. */
  type(): T.DataType {
    const { heap } = this.arena;
    const members = new Map<Address, T.StructField[]>();
    const types = new Map<Address, T.DataType>();
    // An entry comes after its parent.
    for (let entry = this.#names.endOfEntries - layout.ENTRY_BYTES; entry >= this.#root; entry -= layout.ENTRY_BYTES) {
      const read = (offset: number): number => heap.u32[(entry + offset) >>> 2];
      const saw = (kind: number): boolean => (read(layout.ENTRY_KINDS) & (1 << kind)) !== 0;
      const seen = [...TYPES_OF_KINDS].filter(([kind]) => saw(kind)).map(([, type]) => type);
      if (this.options.primitivesAsString && seen.some(({ kind }) => kind !== 'timestamp')) seen.push(T.STRING);
      if (saw(layout.SEEN_DECIMAL))
        seen.push(decimalOrDouble(read(layout.ENTRY_WHOLE_DIGITS), read(layout.ENTRY_SCALE)));
      if (saw(layout.ARRAY_TOKEN)) seen.push(T.arrayType(types.get(read(layout.ENTRY_ELEMENTS))!));
      if (saw(layout.OBJECT_TOKEN)) seen.push(sortedStruct(members.get(entry) ?? []));
      const type = seen.reduce(mergedType, this.#answers.get(entry) ?? T.NULL);
      types.set(entry, type);
      const parent = read(layout.ENTRY_PARENT);
      if (!members.has(parent)) members.set(parent, []);
      members
        .get(parent)!
        .push(T.structField(heap.readText(read(layout.ENTRY_NAME), read(layout.ENTRY_NAME_LENGTH)), type));
    }
    return types.get(this.#root)!;
  }

  #typeOf(token: Token, tape: Tape): T.DataType {
    const text = tape.text(token);
    if (tape.kind(token) !== layout.STRING_TOKEN)
      return this.options.primitivesAsString ? T.STRING : typeOfNumber(text);
    const number = this.options.prefersDecimal ? this.#readLocalNumber(text) : undefined;
    if (number !== undefined && typeOfNumber(number).kind === 'decimal') return typeOfNumber(number);
    return this.#timestamps.find(({ read }) => read(text) !== undefined)?.type ?? T.STRING;
  }
}
