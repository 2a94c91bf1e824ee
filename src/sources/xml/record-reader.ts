import { type SparkError, sparkError } from '../../errors/spark-error.js';
import { XmlFault } from '../../xml/fault.js';
import { fieldName } from '../../xml/options.js';
import { MAX_DEPTH, Parser } from '../../xml/parser.js';
import { isBlank, type XmlElement } from '../../xml/tree.js';
import type { FileSplit } from '../file-format.js';
import type { FileOptions } from './options.js';
import { textOf } from './xml-text.js';

const MAX_RECORD_CHARACTERS = 2 ** 26;
/** A fault this near the end of the window may be only a mark such as `<![CDATA[` that the window cuts. */
const LONGEST_MARK = 16;
const START_OF_TAG = /<([^\s<>/]+)/y;
const TAG = /<(\/?)([^\s<>/]+)(?:[\s/][^<>]*)?(?:>|(?=<))/g;
const [LINE_FEED, RETURN] = Buffer.from('\n\r');

/** A whole file. Only a reading from its start can tell a row from one in a comment, or inside another row. */
export interface XmlFile extends FileSplit {
  readonly options: FileOptions;
  /** How much is read at a time, if not the usual amount. */
  readonly chunkBytes?: number;
}

/** Finds the rows at any depth of a file. What is malformed, in a row or around them, is a record too. */
export class RecordReader {
  readonly #parser = new Parser('');
  readonly #chunks: Generator<string, void>;
  /** The elements around the rows. */
  readonly #open: string[] = [];
  /** Where in the window the current record starts. */
  #start = 0;
  #line = 1;
  #countedTo = 0;
  #followsReturn = false;

  constructor(
    private readonly split: XmlFile,
    private readonly checkCancelled: () => void,
  ) {
    this.#chunks = textOf(split.file, split.options, split.chunkBytes);
  }

  next(): XmlElement | XmlFault | undefined {
    const parser = this.#parser;
    for (;;) {
      this.#start = parser.at;
      if (parser.peek() === 'end' && !this.#readMore()) {
        const unclosed = this.#open.splice(0).at(-1);
        return unclosed === undefined ? undefined : new XmlFault(`the file ends inside <${unclosed}>`, parser.at);
      }
      try {
        const record = this.#step();
        if (record) return record;
      } catch (error) {
        if (!(error instanceof XmlFault)) throw error;
        if (parser.at < parser.text.length - LONGEST_MARK || !this.#readMore()) return this.#skipFault(error);
        parser.at = this.#start;
      }
    }
  }

  /** Of the current record. */
  get length(): number {
    return this.#parser.at - this.#start;
  }

  readonly text = (): string => this.#parser.text.slice(this.#start, this.#parser.at);

  place(): string {
    this.#countLines();
    return `line ${this.#line} of ${this.split.file.path}`;
  }

  close(): void {
    this.#chunks.return();
  }

  /** Reads a construct. If it throws, it has changed nothing, and can be tried again with more text. */
  #step(): XmlElement | XmlFault | undefined {
    const parser = this.#parser;
    switch (parser.peek()) {
      case 'startTag': {
        const tag = parser.startTag();
        if (this.#isRow(tag.name)) return parser.element(tag);
        if (!tag.isEmpty && this.#open.push(tag.name) > MAX_DEPTH) throw this.#limit(`${MAX_DEPTH} levels of nesting`);
        return undefined;
      }
      case 'endTag':
        return this.#leave(parser.endTag());
      case 'other':
        return void parser.other();
      default:
        return isBlank(parser.rawText()) || this.#open.length > 0
          ? undefined
          : new XmlFault('there is text outside any element', this.#start);
    }
  }

  #isRow(name: string): boolean {
    const { options } = this.split;
    return name === options.rowTag || fieldName(name, options) === options.rowTag;
  }

  #leave(name: string): XmlFault | undefined {
    const depth = this.#open.lastIndexOf(name);
    if (depth < 0) return new XmlFault(`</${name}> closes no element`, this.#start);
    const unclosed = this.#open.splice(depth).at(1);
    return unclosed === undefined ? undefined : new XmlFault(`<${unclosed}> is closed by </${name}>`, this.#start);
  }

  /** Going on from the fault, and never from before it, keeps the work in proportion to the file. */
  #skipFault(fault: XmlFault): XmlFault {
    const parser = this.#parser;
    START_OF_TAG.lastIndex = this.#start;
    const isInRow = this.#isRow(START_OF_TAG.exec(parser.text)?.[1] ?? '');
    parser.at = Math.max(this.#start + 1, fault.at);
    while (!this.#skipToTag(isInRow)) {
      if (this.#readMore()) continue;
      parser.at = parser.text.length;
      this.#open.length = 0;
      break;
    }
    return fault;
  }

  /** To the next tag. A row goes on to its end tag, or to the next row. */
  #skipToTag(isInRow: boolean): boolean {
    const parser = this.#parser;
    TAG.lastIndex = parser.at;
    for (let tag = TAG.exec(parser.text); tag; tag = TAG.exec(parser.text)) {
      if (isInRow && !this.#isRow(tag[2])) continue;
      parser.at = isInRow && tag[1] ? TAG.lastIndex : tag.index;
      return true;
    }
    return false;
  }

  /** Moves the window to the current record, and at least doubles what it has of that. False at the end of the file. */
  #readMore(): boolean {
    const parser = this.#parser;
    const kept = parser.text.slice(this.#start);
    const pieces = [kept];
    let added = 0;
    while (added === 0 || added < Math.min(kept.length, MAX_RECORD_CHARACTERS - kept.length)) {
      this.checkCancelled();
      const chunk = this.#chunks.next();
      if (chunk.done) break;
      pieces.push(chunk.value);
      added += chunk.value.length;
    }
    if (added === 0) return false;
    if (kept.length >= MAX_RECORD_CHARACTERS)
      throw this.#limit(`${MAX_RECORD_CHARACTERS} characters in a row or a comment`);
    this.#countLines();
    parser.text = pieces.join('');
    parser.entities.allowFor(added);
    parser.at -= this.#start;
    this.#start = this.#countedTo = 0;
    return true;
  }

  #countLines(): void {
    const { text } = this.#parser;
    let [line, followsReturn] = [this.#line, this.#followsReturn];
    for (let at = this.#countedTo; at < this.#start; at++) {
      const code = text.charCodeAt(at);
      if (code === RETURN || (code === LINE_FEED && !followsReturn)) line++;
      followsReturn = code === RETURN;
    }
    [this.#line, this.#followsReturn, this.#countedTo] = [line, followsReturn, this.#start];
  }

  #limit(limit: string): SparkError {
    return sparkError('FAILED_READ_FILE.XML_LIMIT', { place: this.place(), limit });
  }
}
