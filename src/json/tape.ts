import { excerpt as excerptOfText, EXCERPT_LENGTH } from '../errors/excerpt.js';
import type { Arena } from '../memory/arena.js';
import type { Address, Heap } from '../memory/heap.js';
import * as layout from './json-layout.js';

/** The address of a token on a tape, or 0 for a missing value. */
export type Token = Address;

/** Room for a token in every 8 bytes of text is mostly enough. */
const TAPE_BYTES_PER_BYTE = 2;
const LEAST_TAPE_BYTES = 4096;
export function excerpt(heap: Heap, start: Address, length: number): string {
  return excerptOfText(heap.readText(start, Math.min(length, EXCERPT_LENGTH * 4)));
}

/** Reads tokens one at a time, for what the kernels leave. */
export class Tokens {
  constructor(readonly heap: Heap) {}

  /** From a list of tokens. */
  at(list: Address, row: number): Token {
    return this.heap.u32[(list >>> 2) + row];
  }

  kind(token: Token): number {
    return token === 0 ? layout.NULL_TOKEN : this.heap.u32[token >>> 2];
  }

  start(token: Token): Address {
    return this.heap.u32[(token + layout.TOKEN_START) >>> 2];
  }

  length(token: Token): number {
    return this.heap.u32[(token + layout.TOKEN_LENGTH) >>> 2];
  }

  next(token: Token): Token {
    return this.heap.u32[(token + layout.TOKEN_NEXT) >>> 2];
  }

  text(token: Token): string {
    return this.heap.readText(this.start(token), this.length(token));
  }

  /** The elements of an array, or the values of an object. */
  children(token: Token): Token[] {
    const toValue = this.kind(token) === layout.OBJECT_TOKEN ? layout.TOKEN_BYTES : 0;
    const children: Token[] = [];
    for (let child = token + layout.TOKEN_BYTES; child < this.next(token); child = this.next(child + toValue)) {
      children.push(child + toValue);
    }
    return children;
  }

  /** The name of a value in an object. */
  nameOf(value: Token): Token {
    return value - layout.TOKEN_BYTES;
  }
}

/** The memory in which the kernels parse a batch of records, and what they found. */
export class Tape extends Tokens {
  readonly parser: Address;
  /** The first token of each record; 0 for one with a fault. */
  readonly roots: Address;
  readonly records: Address;
  #tokens: Address = 0;
  #tokenBytes = 0;
  #spare: Address = 0;
  #spareBytes = 0;

  constructor(
    allowed: number,
    readonly maxRecords: number,
    private readonly arena: Arena,
  ) {
    super(arena.heap);
    this.parser = arena.allocateFilled(layout.PARSER_BYTES, 0);
    this.roots = arena.allocate(maxRecords * 4);
    this.records = arena.allocate(maxRecords * layout.RECORD_BYTES);
    this.set(layout.PARSER_ALLOWED, allowed);
  }

  /** How many tokens the current batch has. */
  get size(): number {
    return (this.get(layout.PARSER_TAPE) - this.#tokens) / layout.TOKEN_BYTES;
  }

  get(entry: number): number {
    return this.heap.u32[(this.parser + entry) >>> 2];
  }

  set(entry: number, value: number): void {
    this.heap.u32[(this.parser + entry) >>> 2] = value;
  }

  recordEntry(record: number, entry: number): number {
    return this.heap.u32[(this.records + record * layout.RECORD_BYTES + entry) >>> 2];
  }

  /**
   * Replaces the batch by what `kernel` makes of up to `textBytes` of text, and gives the number of records.
   * The tape grows until it holds `leastRecords` of them.
   */
  parse(textBytes: number, leastRecords: number, kernel: () => number): number {
    if (textBytes > this.#spareBytes) {
      this.arena.discard(this.#spare);
      this.#spare = this.arena.allocate((this.#spareBytes = textBytes));
    }
    for (let bytes = Math.max(LEAST_TAPE_BYTES, textBytes * TAPE_BYTES_PER_BYTE); ; bytes = this.#tokenBytes * 2) {
      if (bytes > this.#tokenBytes) {
        this.arena.discard(this.#tokens);
        this.#tokens = this.arena.allocate((this.#tokenBytes = bytes));
      }
      this.set(layout.PARSER_TAPE, this.#tokens);
      this.set(layout.PARSER_TAPE_END, this.#tokens + this.#tokenBytes - 2 * layout.TOKEN_BYTES);
      this.set(layout.PARSER_SPARE, this.#spare);
      const count = kernel();
      if (count >= leastRecords || this.get(layout.PARSER_FAULT) !== layout.TAPE_FULL) return count;
    }
  }

  /** A window onto the heap. */
  recordBytes(record: number): Buffer {
    const start = this.recordEntry(record, layout.RECORD_START);
    return this.heap.slice(start, this.recordEntry(record, layout.RECORD_END) - start);
  }

  recordExcerpt(record: number): string {
    const { byteOffset, length } = this.recordBytes(record);
    return excerpt(this.heap, byteOffset, length);
  }

  faultOf(record: number): number {
    return this.recordEntry(record, layout.RECORD_FAULT);
  }

  /** Gives a record a fault that the kernel does not look for. */
  reject(record: number, fault: number): void {
    this.heap.u32[(this.roots >>> 2) + record] = 0;
    this.heap.u32[(this.records + record * layout.RECORD_BYTES + layout.RECORD_FAULT) >>> 2] = fault;
  }

  /** Why a record has no tokens. */
  describeRecordFault(record: number): string {
    const [fault, at, end] = [layout.RECORD_FAULT, layout.RECORD_FAULT_AT, layout.RECORD_END].map((entry) =>
      this.recordEntry(record, entry),
    );
    return describeSyntaxFault(this.heap, fault, at, end);
  }
}

export function describeSyntaxFault(heap: Heap, fault: number, at: Address, end: Address): string {
  if (fault === layout.TOO_DEEP) return `it is nested more than ${layout.MAX_DEPTH} levels deep`;
  if (fault === layout.NUMBER_TOO_LONG) return `it has a number of more than ${layout.MAX_NUMBER_LENGTH} characters`;
  if (fault === layout.INVALID_ENCODING) return 'it is not valid UTF-8, and may need the option "encoding"';
  if (at >= end) return 'it ends before its JSON value does';
  if (/^\/[/*]/.test(heap.readText(at, 2))) return 'it has a comment, which needs the option "allowComments"';
  return `JSON does not allow ${JSON.stringify(heap.readText(at, Math.min(end - at, 20)))} where it stands`;
}
