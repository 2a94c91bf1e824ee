import { civilFromDays, daysFromCivil, splitLocalTime } from '../calendar.js';
import { namesOf } from './names.js';
import type { FieldToken, Token } from './tokens.js';
import { offsetStyle, zoneId, zoneName } from './zones.js';

/** A reading of a wall clock, and whose clock it is. */
interface Moment {
  readonly days: number;
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly seconds: number;
  readonly microsecond: number;
  readonly zoned: Zoned | undefined;
}

export interface Zoned {
  readonly zone: string;
  readonly instant: bigint;
  /** In seconds. */
  readonly offset: number;
}

/** Gives undefined if the moment lacks the field. */
type Printer = (moment: Moment) => string | undefined;

export const MODIFIED_JULIAN_EPOCH = 40_587;

const hourOf = ({ seconds }: Moment): number => Math.floor(seconds / 3600);
const quarterOf = ({ month }: Moment): number => Math.ceil(month / 3);

/** Fields that may be words count from 1. */
const FIELDS: Readonly<Record<string, (moment: Moment) => number>> = {
  G: ({ year }) => (year > 0 ? 2 : 1),
  M: ({ month }) => month,
  L: ({ month }) => month,
  Q: quarterOf,
  q: quarterOf,
  d: ({ day }) => day,
  D: ({ days, year }) => days - daysFromCivil(year, 1, 1) + 1,
  F: ({ day }) => ((day - 1) % 7) + 1,
  E: ({ days }) => (((days % 7) + 10) % 7) + 1,
  g: ({ days }) => days + MODIFIED_JULIAN_EPOCH,
  a: (moment) => (hourOf(moment) < 12 ? 1 : 2),
  H: hourOf,
  k: (moment) => hourOf(moment) || 24,
  K: (moment) => hourOf(moment) % 12,
  h: (moment) => hourOf(moment) % 12 || 12,
  m: ({ seconds }) => Math.floor(seconds / 60) % 60,
  s: ({ seconds }) => seconds % 60,
};

const pad = (value: number, width: number): string =>
  value < 0 ? `-${pad(-value, width)}` : String(value).padStart(width, '0');

function yearPrinter(count: number, hasEra: boolean): Printer {
  return (moment) => {
    const year = hasEra && moment.year <= 0 ? 1 - moment.year : moment.year;
    if (count === 2) return pad(Math.abs(year) % 100, 2);
    return count >= 4 && year >= 10 ** count ? `+${year}` : pad(year, count);
  };
}

function fieldPrinter(token: FieldToken, hasEra: boolean, locale: string): Printer {
  const { letter, count } = token;
  if (letter === 'y') return yearPrinter(count, hasEra);
  if (letter === 'S') return ({ microsecond }) => `${pad(microsecond, 6)}000`.slice(0, count);
  if (letter === 'V') return ({ zoned }) => zoned && zoneId(zoned.zone);
  if ('zv'.includes(letter)) return ({ zoned }) => zoned && zoneName(token, zoned.zone, zoned.instant);
  if ('OXxZ'.includes(letter)) {
    const { format } = offsetStyle(token);
    return ({ zoned }) => zoned && format(zoned.offset);
  }
  const [field, names] = [FIELDS[letter], namesOf(token, locale)];
  return names ? (moment) => names[field(moment) - 1] : (moment) => pad(field(moment), count);
}

function sequencePrinter(tokens: readonly Token[], hasEra: boolean, locale: string): Printer {
  const printers = tokens.map((token): Printer => {
    if (token.kind === 'literal') return () => token.text;
    if (token.kind === 'field') return fieldPrinter(token, hasEra, locale);
    const section = sequencePrinter(token.tokens, hasEra, locale);
    return (moment) => section(moment) ?? '';
  });
  return (moment) => {
    let text = '';
    for (const printer of printers) {
      const piece = printer(moment);
      if (piece === undefined) return undefined;
      text += piece;
    }
    return text;
  };
}

/** Prints microseconds on a wall clock. Gives undefined if the pattern needs a zone and there is none. */
export type LocalFormatter = (local: bigint, zoned?: Zoned) => string | undefined;

export function compileFormatter(tokens: readonly Token[], hasEra: boolean, locale: string): LocalFormatter {
  const print = sequencePrinter(tokens, hasEra, locale);
  return (local, zoned) => {
    const { days, time } = splitLocalTime(local);
    const { year, month, day } = civilFromDays(days);
    const sinceMidnight = Number(time);
    const seconds = Math.floor(sinceMidnight / 1e6);
    return print({ days, year, month, day, seconds, microsecond: sinceMidnight - seconds * 1e6, zoned });
  };
}
