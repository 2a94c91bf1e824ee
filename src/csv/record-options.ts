// The options that say how a record is read, from a file or from a string.
import { anyText, flag, oneOf } from '../config/formats.js';
import type { Options } from '../config/options.js';
import { unsupported } from '../errors/spark-error.js';
import { compileDatePattern } from '../types/date-pattern/index.js';
import { readCommonOptions } from './common-options.js';
import * as layout from './csv-layout.js';
import type { Dialect, Marks } from './dialect.js';
import type { FieldRules } from './parse-field.js';

export interface RecordOptions {
  readonly dialect: Dialect;
  readonly rules: Omit<FieldRules, 'timeZone'>;
  readonly header: boolean;
  readonly preferDate: boolean;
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

/** Unless the reader `detects` what they leave open, they have Spark's defaults. */
export function readRecordOptions(options: Options, detects: boolean): RecordOptions {
  const { marks, header, patterns, locale } = readCommonOptions(options);
  for (const pattern of Object.values(patterns)) if (pattern !== undefined) compileDatePattern(pattern).checkParsable();
  for (const name of OPTIONS_WITHOUT_EFFECT) options.get(name, anyText);
  return {
    dialect: readDialect(options, marks, detects),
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
    preferDate: options.get('preferDate', flag) ?? true,
  };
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
