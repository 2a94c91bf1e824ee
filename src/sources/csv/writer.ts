import { vectorOf } from '../../columns/values.js';
import { flatten, type Vector } from '../../columns/vector.js';
import { anyText, flag, type Format } from '../../config/formats.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import type { Workspace } from '../../memory/workspace.js';
import { STRING, type StructType } from '../../types/data-type.js';
import { compressionOption } from '../compression/compressions.js';
import type { FileWriter, FormatWriter } from '../file-format.js';
import type { Output } from '../file-system/file-system.js';
import { encoderFromUtf8, type Encoding, UTF_8 } from '../text-encoding/index.js';
import { storeEntries } from './dialect.js';
import { columnFormatter, type TextRules } from './format-column.js';
import { type CommonOptions, readCommonOptions, requireCsvTypes } from './common-options.js';
import * as layout from './write-layout.js';

/** Text goes out in pieces of this size, which stay in the cache. It grows for a record that is larger. */
const BUFFER_BYTES = 256 * 1024;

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

const letters: Format<string> = {
  expected: 'letters only',
  parse: (text) => (/^[a-z]+$/i.test(text) ? text : undefined),
};

interface CsvSpec extends Omit<CommonOptions, 'encoding'>, TextRules {
  readonly schema: StructType;
  readonly encoding: Encoding;
  readonly emptyValue: string;
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
  readonly quotesAll: boolean;
  readonly escapesQuotes: boolean;
  readonly guardsFormulas: boolean;
}

export const writer: FormatWriter<CsvSpec> = {
  plan({ schema, options, settings }) {
    requireCsvTypes(schema);
    for (const name of READING_OPTIONS) options.get(name, anyText);
    const common = readCommonOptions(options);
    const spec: CsvSpec = {
      ...common,
      schema,
      timeZone: schema.fields.some(({ dataType }) => dataType.kind === 'timestamp') ? settings.timeZone : 'UTC',
      encoding: common.encoding ?? UTF_8,
      emptyValue: options.get('emptyValue', anyText) ?? common.marks.quote.repeat(2),
      trimsStart: options.get('ignoreLeadingWhiteSpace', flag) ?? true,
      trimsEnd: options.get('ignoreTrailingWhiteSpace', flag) ?? true,
      quotesAll: options.get('quoteAll', flag) ?? false,
      escapesQuotes: options.get('escapeQuotes', flag) ?? true,
      guardsFormulas: options.get('escapeFormulas', flag) ?? false,
    };
    return {
      extension: `.${options.get('extension', letters) ?? 'csv'}`,
      compression: compressionOption(options),
      spec,
    };
  },

  create: createWriter,
};

function storeStyle(spec: CsvSpec, arena: Arena): Address {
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

function createWriter(spec: CsvSpec, output: Output, { heap, arena, scratch }: Workspace): FileWriter {
  const { fields } = spec.schema;
  const formatters = fields.map(({ dataType }) => columnFormatter(dataType, spec, scratch));
  const encode = encoderFromUtf8(spec.encoding);
  const style = storeStyle(spec, arena);
  const [table, cursor] = [arena.allocate(fields.length * layout.COLUMN_BYTES), arena.allocate(4)];
  let capacity = BUFFER_BYTES;
  let buffer = arena.allocate(capacity);
  let filled = 0;

  function flush(): void {
    output.write(encode(heap.slice(buffer, filled)));
    filled = 0;
  }

  function writeRecords(texts: readonly Vector[], rows: number, isHeader: boolean): void {
    texts.forEach(({ values, validity }, i) => {
      const column = table + i * layout.COLUMN_BYTES;
      const guards = spec.guardsFormulas && (isHeader || fields[i].dataType.kind === 'string');
      heap.view.setUint32(column + layout.COLUMN_VIEWS, values, true);
      heap.view.setUint32(column + layout.COLUMN_VALIDITY, validity, true);
      heap.view.setUint32(column + layout.COLUMN_GUARDS_FORMULAS, Number(guards), true);
    });
    for (let row = 0; ;) {
      heap.view.setUint32(cursor, buffer + filled, true);
      row = heap.kernels.csvWriteRecords(style, table, texts.length, row, rows, cursor, buffer + capacity);
      filled = heap.view.getUint32(cursor, true) - buffer;
      if (row === rows) return;
      if (filled > 0) flush();
      else buffer = arena.reallocate(buffer, 0, (capacity *= 2));
    }
  }

  if (spec.header)
    writeRecords(
      fields.map(({ name }) => vectorOf(STRING, [name], arena)),
      1,
      true,
    );
  return {
    write({ rows, columns }) {
      writeRecords(
        columns.map((column, i) => formatters[i](flatten(column, rows, scratch), rows)),
        rows,
        false,
      );
    },
    finish: flush,
  };
}
