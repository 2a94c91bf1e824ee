import type { Vector } from '../columns/vector.js';
import { anyText, flag } from '../config/formats.js';
import type { Options } from '../config/options.js';
import type { Arena } from '../memory/arena.js';
import type { Address, Heap } from '../memory/heap.js';
import type { DataType } from '../types/data-type.js';
import { type CommonOptions, readCommonOptions } from './common-options.js';
import { storeEntries } from './dialect.js';
import * as layout from './write-layout.js';

export interface WriteOptions extends CommonOptions {
  readonly emptyValue: string;
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
  readonly quotesAll: boolean;
  readonly escapesQuotes: boolean;
  readonly guardsFormulas: boolean;
}

/** People pass one set of options both ways, and these say nothing about how a file is written. */
const READING_OPTIONS = [
  'inferSchema',
  'multiLine',
  'mode',
  'enforceSchema',
  'samplingRatio',
  'preferDate',
  'maxColumns',
  'maxCharsPerColumn',
  'unescapedQuoteHandling',
  'columnNameOfCorruptRecord',
  'nanValue',
  'positiveInf',
  'negativeInf',
  'enableDateTimeParsingFallback',
];

export function readWriteOptions(options: Options): WriteOptions {
  for (const name of READING_OPTIONS) options.get(name, anyText);
  const common = readCommonOptions(options);
  return {
    ...common,
    emptyValue: options.get('emptyValue', anyText) ?? common.marks.quote.repeat(2),
    trimsStart: options.get('ignoreLeadingWhiteSpace', flag) ?? true,
    trimsEnd: options.get('ignoreTrailingWhiteSpace', flag) ?? true,
    quotesAll: options.get('quoteAll', flag) ?? false,
    escapesQuotes: options.get('escapeQuotes', flag) ?? true,
    guardsFormulas: options.get('escapeFormulas', flag) ?? false,
  };
}

function storeStyle(spec: WriteOptions, arena: Arena): Address {
  const { separator, quote, escape, escapeEscape, comment, lineEnd, nullValue } = spec.marks;
  return storeEntries(arena, layout.STYLE_BYTES, {
    characters: {
      [layout.STYLE_QUOTE]: quote,
      [layout.STYLE_ESCAPE]: escape || quote,
      [layout.STYLE_ESCAPE_ESCAPE]: escapeEscape || escape || quote,
      [layout.STYLE_COMMENT]: comment || '#',
    },
    numbers: {
      [layout.STYLE_TRIMS_START]: spec.trimsStart,
      [layout.STYLE_TRIMS_END]: spec.trimsEnd,
      [layout.STYLE_QUOTES_ALL]: spec.quotesAll,
      [layout.STYLE_ESCAPES_QUOTES]: spec.escapesQuotes,
    },
    texts: {
      [layout.STYLE_SEPARATOR]: separator,
      [layout.STYLE_LINE_END]: lineEnd || '\n',
      [layout.STYLE_NULL_VALUE]: nullValue,
      [layout.STYLE_EMPTY_VALUE]: spec.emptyValue,
    },
  });
}

/** Joins flat string columns into records, with the quotes and escapes that they need. */
export class RecordWriter {
  readonly #heap: Heap;
  readonly #style: Address;
  readonly #columns: Address;
  readonly #cursor: Address;

  /** `types` are what the texts stand for. */
  constructor(
    private readonly options: WriteOptions,
    private readonly types: readonly DataType[],
    arena: Arena,
  ) {
    this.#heap = arena.heap;
    this.#style = storeStyle(options, arena);
    this.#columns = arena.allocate(types.length * layout.COLUMN_BYTES);
    this.#cursor = arena.allocate(4);
  }

  setColumns(texts: readonly Vector[], isHeader = false): void {
    const { view } = this.#heap;
    texts.forEach(({ values, validity }, i) => {
      const column = this.#columns + i * layout.COLUMN_BYTES;
      const guards = this.options.guardsFormulas && (isHeader || this.types[i].kind === 'string');
      view.setUint32(column + layout.COLUMN_VIEWS, values, true);
      view.setUint32(column + layout.COLUMN_VALIDITY, validity, true);
      view.setUint32(column + layout.COLUMN_GUARDS_FORMULAS, Number(guards), true);
    });
  }

  /**
   * Writes as many of the rows from `first` on as fit between `start` and `limit`. With `views`, each record gets a view
   * there in place of a line end.
   */
  write(
    first: number,
    rows: number,
    start: Address,
    limit: Address,
    views: Address = 0,
  ): { row: number; end: Address } {
    const { view, kernels } = this.#heap;
    view.setUint32(this.#cursor, start, true);
    const row = kernels.csvWriteRecords(
      this.#style,
      this.#columns,
      this.types.length,
      first,
      rows,
      this.#cursor,
      limit,
      views,
    );
    return { row, end: view.getUint32(this.#cursor, true) };
  }
}
