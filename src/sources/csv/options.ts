import { anyText, flag, type Format } from '../../config/formats.js';
import { sparkError, unsupported } from '../../errors/spark-error.js';
import type { OpenRequest } from '../file-format.js';
import type { Options } from '../options.js';
import { type ParseOptions, readParseOptions } from '../parse-modes.js';
import type { Dialect } from './dialect.js';
import type { FloatingNames } from './parse-field.js';

export interface CsvOptions extends ParseOptions {
  readonly dialect: Dialect;
  readonly floatingNames: FloatingNames;
  readonly header: boolean;
  readonly enforceSchema: boolean;
  readonly inferSchema: boolean;
  readonly samplingRatio: number;
  readonly preferDate: boolean;
  /** What the user has set is not questioned, whatever the file looks like. */
  readonly isStated: Readonly<Record<'separator' | 'trimsStart' | 'multiLine' | 'mode', boolean>>;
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

const someText: Format<string> = { expected: 'one or more characters', parse: (text) => text || undefined };

const ratio: Format<number> = {
  expected: 'a number above 0 and at most 1',
  parse: (text) => (Number(text) > 0 && Number(text) <= 1 ? Number(text) : undefined),
};

export function readOptions({ options, schema, settings }: OpenRequest): CsvOptions {
  const encoding = options.get(['encoding', 'charset'], anyText) ?? 'UTF-8';
  if (!/^utf-?8$/i.test(encoding)) throw unsupported(`CSV files in the encoding ${encoding}`);
  const csvOptions: CsvOptions = {
    dialect: readDialect(options),
    floatingNames: {
      nan: options.get('nanValue', anyText) ?? 'NaN',
      positiveInfinity: options.get('positiveInf', anyText) ?? 'Inf',
      negativeInfinity: options.get('negativeInf', anyText) ?? '-Inf',
    },
    header: options.get('header', flag) ?? false,
    // Spark's default is true, with which it reads a file whose columns come in another order into the wrong ones.
    enforceSchema: options.get('enforceSchema', flag) ?? schema !== undefined,
    ...readParseOptions(options, settings, schema),
    inferSchema: options.get('inferSchema', flag) ?? false,
    samplingRatio: options.get('samplingRatio', ratio) ?? 1,
    preferDate: options.get('preferDate', flag) ?? true,
    isStated: {
      separator: options.has('sep', 'delimiter'),
      trimsStart: options.has('ignoreLeadingWhiteSpace'),
      multiLine: options.has('multiLine'),
      mode: options.has('mode'),
    },
  };
  options.refuseUnread();
  return csvOptions;
}

function readDialect(options: Options): Dialect {
  const dialect: Dialect = {
    separator: options.get(['sep', 'delimiter'], separatorText) ?? ',',
    quote: readCharacter(options, 'quote') ?? '"',
    escape: readCharacter(options, 'escape') ?? '\\',
    comment: readCharacter(options, 'comment') ?? '',
    lineEnd: options.get('lineSep', someText) ?? '',
    nullValue: options.get('nullValue', anyText) ?? '',
    emptyValue: options.get('emptyValue', anyText) ?? '',
    trimsStart: options.get('ignoreLeadingWhiteSpace', flag) ?? false,
    trimsEnd: options.get('ignoreTrailingWhiteSpace', flag) ?? false,
    multiLine: options.get('multiLine', flag),
  };
  // A longer one could overlap itself, and then a split could not tell where its first line starts.
  if ([...dialect.lineEnd].length > 1 && dialect.lineEnd !== '\r\n') {
    throw unsupported('a csv "lineSep" of several characters, other than CRLF');
  }
  refuseClashes(dialect);
  return dialect;
}

function readCharacter(options: Options, name: string): string | undefined {
  const value = options.get(name, character);
  if (value !== undefined && value > '\x7f') throw unsupported(`a csv "${name}" outside ASCII`);
  return value;
}

function refuseClashes({ separator, quote, escape, comment, lineEnd }: Dialect): void {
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
