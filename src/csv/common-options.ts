// The options that mean the same for reading and for writing.
import { anyText, flag, type Format, someText } from '../config/formats.js';
import type { Options } from '../config/options.js';
import { sparkError, unsupported } from '../errors/spark-error.js';
import { type DataType, isNested } from '../types/data-type.js';
import { compileDatePattern } from '../types/date-pattern/index.js';
import type { Marks } from './dialect.js';
import type { TimePatterns } from './parse-field.js';

export interface CommonOptions {
  readonly marks: Marks;
  readonly header: boolean;
  readonly patterns: TimePatterns;
  readonly locale: string;
}

const SEPARATOR_ESCAPES: Record<string, string> = { t: '\t', b: '\b', f: '\f', u0000: '\0' };

/** Spark lets a separator be written with backslashes, as `\t`. */
const separatorText: Format<string> = {
  expected: 'one or more characters',
  parse: (text) =>
    text.replace(/\\(u0000|[tbf\\"'])/g, (_, escaped: string) => SEPARATOR_ESCAPES[escaped] ?? escaped) || undefined,
};

const character: Format<string> = {
  expected: 'one character, or an empty string for none',
  parse: (text) => (text.length > 1 ? undefined : text.replace('\0', '')),
};

const languageTag: Format<string> = {
  expected: 'a language tag, such as en-US or de-DE',
  parse(text) {
    try {
      return Intl.DateTimeFormat.supportedLocalesOf(text.replace('_', '-')).at(0);
    } catch {
      return undefined;
    }
  },
};

/** A bad pattern raises Spark's error for it. */
const datePattern: Format<string> = { expected: 'a date pattern', parse: (text) => compileDatePattern(text).pattern };

export function readCommonOptions(options: Options): CommonOptions {
  const marks: Marks = {
    separator: options.get(['sep', 'delimiter'], separatorText) ?? ',',
    quote: readCharacter(options, 'quote') ?? '"',
    escape: readCharacter(options, 'escape') ?? '\\',
    escapeEscape: readCharacter(options, 'charToEscapeQuoteEscaping') ?? '',
    comment: readCharacter(options, 'comment') ?? '',
    lineEnd: options.get('lineSep', someText) ?? '',
    nullValue: options.get('nullValue', anyText) ?? '',
  };
  refuseClashes(marks);
  return {
    marks,
    header: options.get('header', flag) ?? false,
    patterns: {
      date: options.get('dateFormat', datePattern),
      time: options.get('timeFormat', datePattern),
      timestamp: options.get('timestampFormat', datePattern),
      timestampNtz: options.get('timestampNTZFormat', datePattern),
    },
    locale: options.get('locale', languageTag) ?? 'en-US',
  };
}

export function fitsInField(type: DataType): boolean {
  return !isNested(type) && type.kind !== 'null' && type.kind !== 'calendarInterval';
}

function readCharacter(options: Options, name: string): string | undefined {
  const value = options.get(name, character);
  if (value !== undefined && value > '\x7f') throw unsupported(`a csv "${name}" outside ASCII`);
  return value;
}

function refuseClashes({ separator, quote, escape, comment, lineEnd }: Marks): void {
  const lineEnds = lineEnd || '\r\n';
  const rules = [
    { option: 'sep', value: separator, taken: lineEnds + quote },
    { option: 'quote', value: quote, taken: lineEnds },
    { option: 'escape', value: escape, taken: lineEnds },
    { option: 'comment', value: comment, taken: lineEnds },
  ];
  for (const { option, value, taken } of rules) {
    if (![...value].some((used) => taken.includes(used))) continue;
    const expected = 'characters that do not also quote a field or end a line';
    throw sparkError('INVALID_OPTION_VALUE', { format: 'csv', option, value, expected });
  }
}
