import { anyText, flag, type Format, oneOf, wholeNumber } from '../../config/formats.js';
import { unsupported } from '../../errors/spark-error.js';
import { compileDatePattern } from '../../types/date-pattern/index.js';
import type { OpenRequest } from '../file-format.js';
import type { Options } from '../options.js';
import { type ParseOptions, readParseOptions } from '../parse-modes.js';
import { type Encoding, UTF_8 } from '../text-encoding/index.js';
import { readCommonOptions } from './common-options.js';
import * as layout from './csv-layout.js';
import type { Dialect, Marks } from './dialect.js';
import type { FieldRules } from './parse-field.js';

export interface CsvOptions extends ParseOptions {
  /** Whether the files settle what no option states. If not, they are read as Spark reads them. */
  readonly detects: boolean;
  readonly dialect: Dialect;
  /** Without one, each file's is detected. */
  readonly encoding: Encoding | undefined;
  readonly rules: Omit<FieldRules, 'timeZone'>;
  readonly header: boolean;
  readonly enforceSchema: boolean;
  readonly inferSchema: boolean;
  readonly samplingRatio: number;
  readonly preferDate: boolean;
  /** Whether only the columns that a query reads can make a record malformed. */
  readonly prunesColumns: boolean;
  readonly maxColumns: number | undefined;
  readonly maxCharacters: number | undefined;
  /** What the user has set is not questioned, whatever the file looks like. */
  readonly isStated: Readonly<
    Record<'separator' | 'trimsStart' | 'trimsEnd' | 'multiLine' | 'mode' | 'locale', boolean>
  >;
}

const STRAY_QUOTES = {
  STOP_AT_DELIMITER: layout.STRAY_ENDS_QUOTING,
  STOP_AT_CLOSING_QUOTE: layout.STRAY_IS_TEXT,
  BACK_TO_DELIMITER: layout.STRAY_IS_DROPPED,
  SKIP_VALUE: layout.STRAY_VOIDS_FIELD,
  RAISE_ERROR: layout.STRAY_IS_REFUSED,
};

/** These tune Spark's parser or say how to write, and so cannot change what is read. */
const OPTIONS_WITHOUT_EFFECT = ['inputBufferSize', 'quoteAll', 'escapeQuotes', 'escapeFormulas', 'extension'];
const MAX_INTEGER = 2 ** 31 - 1;

const ratio: Format<number> = {
  expected: 'a number above 0 and at most 1',
  parse: (text) => (Number(text) > 0 && Number(text) <= 1 ? Number(text) : undefined),
};

export function readOptions({ options, schema, settings }: OpenRequest): CsvOptions {
  const detects = settings.detectFileDialect;
  const { marks, header, encoding, patterns, locale } = readCommonOptions(options);
  for (const pattern of Object.values(patterns)) if (pattern !== undefined) compileDatePattern(pattern).checkParsable();
  for (const name of OPTIONS_WITHOUT_EFFECT) options.get(name, anyText);
  const maxCharacters = options.get('maxCharsPerColumn', wholeNumber(-1, MAX_INTEGER));
  const csvOptions: CsvOptions = {
    detects,
    dialect: readDialect(options, marks, detects),
    encoding: encoding ?? (detects ? undefined : UTF_8),
    rules: {
      floatingNames: {
        nan: options.get('nanValue', anyText) ?? 'NaN',
        positiveInfinity: options.get('positiveInf', anyText) ?? 'Inf',
        negativeInfinity: options.get('negativeInf', anyText) ?? '-Inf',
      },
      isAsSpark: !detects,
      patterns,
      locale,
      fallsBack: options.get('enableDateTimeParsingFallback', flag) ?? false,
    },
    header,
    // Spark's default is true, with which it reads a file whose columns come in another order into the wrong ones.
    enforceSchema: options.get('enforceSchema', flag) ?? (schema !== undefined || !detects),
    ...readParseOptions(options, settings, schema),
    inferSchema: options.get('inferSchema', flag) ?? false,
    samplingRatio: options.get('samplingRatio', ratio) ?? 1,
    preferDate: options.get('preferDate', flag) ?? true,
    prunesColumns: options.get('columnPruning', flag) ?? true,
    maxColumns: options.get('maxColumns', wholeNumber(1, MAX_INTEGER)),
    maxCharacters: maxCharacters === -1 ? undefined : maxCharacters,
    isStated: {
      separator: options.has('sep', 'delimiter'),
      trimsStart: options.has('ignoreLeadingWhiteSpace'),
      trimsEnd: options.has('ignoreTrailingWhiteSpace'),
      multiLine: options.has('multiLine'),
      mode: options.has('mode'),
      locale: options.has('locale'),
    },
  };
  options.refuseUnread();
  return csvOptions;
}

function readDialect(options: Options, marks: Marks, detects: boolean): Dialect {
  // A longer one could overlap itself, and then a split could not tell where its first line starts.
  if ([...marks.lineEnd].length > 1 && marks.lineEnd !== '\r\n') {
    throw unsupported('reading with a csv "lineSep" of several characters, other than CRLF');
  }
  const multiLine = options.get('multiLine', flag) ?? (detects ? undefined : false);
  const handling = options.get(
    'unescapedQuoteHandling',
    oneOf(...(Object.keys(STRAY_QUOTES) as (keyof typeof STRAY_QUOTES)[])),
  );
  const quotesAsSpark = !detects || handling !== undefined || marks.escapeEscape !== '';
  const blankInSpark = multiLine ? layout.BLANK_IF_EMPTY : layout.BLANK_IF_SPACES;
  return {
    ...marks,
    emptyValue: options.get('emptyValue', anyText) ?? '',
    trimsStart: options.get('ignoreLeadingWhiteSpace', flag) ?? false,
    trimsEnd: options.get('ignoreTrailingWhiteSpace', flag) ?? false,
    multiLine,
    strayQuotes: quotesAsSpark ? STRAY_QUOTES[handling ?? 'STOP_AT_DELIMITER'] : layout.STRAY_MAY_BE_DOUBLED,
    blankLines: detects ? layout.BLANK_IF_ONE_FIELD_OF_SPACES : blankInSpark,
  };
}
