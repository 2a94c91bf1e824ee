// The ways other than the plain one in which people write numbers and dates.

export type DecimalMark = '.' | ',';

/** How one column is written. With a decimal mark come marks between thousands, and accountants' signs. */
export interface Spelling {
  readonly decimalMark?: DecimalMark;
  /** A time of day may follow. */
  readonly datePattern?: string;
}

function numberSyntax(mark: DecimalMark): RegExp {
  const thousands = mark === '.' ? ',' : '.';
  const wholes = [
    String.raw`\d*`,
    ...[thousands, '\u00a0', '\u202f', '\u2009', "'", '’'].map((gap) => String.raw`[1-9]\d{0,2}(?:[${gap}]\d{3})+`),
    // Plain spaces alone may be those of a telephone number.
    String.raw`[1-9]\d{0,2}(?: \d{3})+(?=[${mark}])`,
    // India's lakhs and crores.
    String.raw`[1-9]\d?(?:[${thousands}]\d\d)+,\d{3}`,
  ];
  return new RegExp(
    String.raw`^(${wholes.slice(0, mark === '.' ? undefined : -1).join('|')})(?:[${mark}](\d+))?(e[+-]?\d+)?$`,
    'i',
  );
}

const NUMBERS = { '.': numberSyntax('.'), ',': numberSyntax(',') };
const NEGATIVE = /^[-−](.*)$|^\((.*)\)$|^(.*)-$/;
const IP_ADDRESS = /^[12]?[1-9]?\d?\d(?:\.[12]\d\d){3}$/;

/** The number in the plain way, or undefined if it is none. Text without digits, such as `NaN`, stays as it is. */
export function plainNumber(text: string, mark: DecimalMark): string | undefined {
  if (!/\d/.test(text)) return text;
  const negative = NEGATIVE.exec(text);
  const match = NUMBERS[mark].exec(negative ? negative.slice(1).join('') : text.replace(/^\+/, ''));
  if (!match || IP_ADDRESS.test(text)) return undefined;
  const [, whole, fraction = '', exponent = ''] = match;
  return `${negative ? '-' : ''}${whole.replace(/\D/g, '')}${fraction && '.'}${fraction}${exponent}`;
}

export function decimalMarkOf(locale: string): DecimalMark {
  return new Intl.NumberFormat(locale).format(0.5).includes(',') ? ',' : '.';
}

/** None has a year of two digits, since its century would be a guess. */
export const DATE_PATTERNS = [
  ...['/', '.', '-'].flatMap((gap) => [`d${gap}M${gap}yyyy`, `M${gap}d${gap}yyyy`]),
  'yyyy/M/d',
  'yyyy.M.d',
  ...['MMM', 'MMMM'].flatMap((month) => [`d ${month} yyyy`, `d-${month}-yyyy`, `${month} d, yyyy`, `${month} d yyyy`]),
];

/** The pattern of such a date with or without a time, by either clock. */
export function withAnyTime(datePattern: string): string {
  return `${datePattern}[[,] h:mm[:ss][ ]a][[,][ ]['T']H:mm[:ss[.SSSSSSSSS]][XXX]]`;
}
