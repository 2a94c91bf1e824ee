// Reads the fields that a text spells out. As in Java, nothing is tried twice: a step takes what it can, or fails.
import { fixedOffset } from '../time-zone.js';
import { namesOf } from './names.js';
import type { FieldToken, Token } from './tokens.js';
import { offsetStyle, readZone } from './zones.js';

/** By pattern letter. `G` and `a` count from 1, `S` is in microseconds and `X` in seconds. */
export type Fields = Record<
  'G' | 'y' | 'M' | 'd' | 'D' | 'g' | 'a' | 'H' | 'k' | 'K' | 'h' | 'm' | 's' | 'S' | 'X',
  number | undefined
> & {
  zone: string | undefined;
};
type NumericField = Exclude<keyof Fields, 'zone'>;

/** Gives the position after what it has read, or `FAILED`. */
type Step = (text: string, position: number, fields: Fields) => number;

const FAILED = -1;
const MAX_DIGITS = 19;
const [PLUS, MINUS, ZERO] = [0x2b, 0x2d, 0x30];

/** A field that is written twice must say the same. */
function store(fields: Fields, field: NumericField, value: number, end: number): number {
  if (fields[field] !== undefined && fields[field] !== value) return FAILED;
  fields[field] = value;
  return end;
}

function digitsEnd(text: string, start: number, most: number): number {
  let end = start;
  while (end - start < most && end < text.length && (text.charCodeAt(end) - ZERO) >>> 0 < 10) end++;
  return end;
}

function numberBetween(text: string, start: number, end: number): number {
  let value = 0;
  for (let i = start; i < end; i++) value = value * 10 + text.charCodeAt(i) - ZERO;
  return value;
}

/** The digits that a token always takes, or 0 if that varies or it is no number. */
function fixedWidth(token: Token | undefined): number {
  if (token?.kind !== 'field') return 0;
  if (token.letter === 'S') return token.count === 1 ? 1 : 0;
  if (token.letter === 'D') return token.count === 3 ? 3 : 0;
  return token.count === 2 && 'yMLdHkKhms'.includes(token.letter) ? 2 : 0;
}

const fieldOf = (letter: string): NumericField => (letter === 'L' ? 'M' : letter) as NumericField;

/** `reserved` digits are left for the fields of fixed width that follow at once, as in `yyyyMMdd`. */
function numberStep(token: FieldToken, reserved: number): Step {
  const { letter, count } = token;
  const field = fieldOf(letter);
  const most = fixedWidth(token) || (letter === 'D' && count === 2 ? 3 : MAX_DIGITS);
  const base = letter === 'y' && count === 2 ? 2000 : 0;
  const marksExcess = letter === 'y' && count >= 4;
  return (text, position, fields) => {
    const sign = text.charCodeAt(position);
    const start = most === MAX_DIGITS && (sign === MINUS || (sign === PLUS && marksExcess)) ? position + 1 : position;
    const available = digitsEnd(text, start, most + reserved) - start;
    if (available < count) return FAILED;
    const width = Math.max(count, available - reserved);
    const value = numberBetween(text, start, start + width);
    if (sign === MINUS ? value === 0 : marksExcess && (sign === PLUS) !== width > count) return FAILED;
    return store(fields, field, sign === MINUS ? -value : base + value, start + width);
  };
}

function fractionStep(count: number): Step {
  return (text, position, fields) => {
    const end = digitsEnd(text, position, count);
    const kept = Math.min(end - position, 6);
    return kept === 0
      ? FAILED
      : store(fields, 'S', numberBetween(text, position, position + kept) * 10 ** (6 - kept), end);
  };
}

function literalStep(literal: string): Step {
  const lower = literal.toLowerCase();
  return (text, position) => {
    const end = position + literal.length;
    return text.startsWith(literal, position) || text.slice(position, end).toLowerCase() === lower ? end : FAILED;
  };
}

function nameStep(field: NumericField, names: readonly string[]): Step {
  const values = new Map(names.map((name, i) => [name.toLowerCase(), i + 1]));
  const lengths = [...new Set(names.map((name) => name.length))].sort((left, right) => right - left);
  return (text, position, fields) => {
    for (const length of lengths) {
      const value =
        position + length > text.length ? undefined : values.get(text.slice(position, position + length).toLowerCase());
      if (value !== undefined) return store(fields, field, value, position + length);
    }
    return FAILED;
  };
}

function offsetStep({ syntax }: { syntax: RegExp }): Step {
  return (text, position, fields) => {
    syntax.lastIndex = position;
    const match = syntax.exec(text);
    if (!match) return FAILED;
    const [written, sign = '+', hours = '00', minutes = '00', seconds = '00'] = match;
    const offset = fixedOffset(`${sign}${hours}:${minutes}:${seconds}`);
    return offset === undefined ? FAILED : store(fields, 'X', offset, position + written.length);
  };
}

function zoneStep(token: FieldToken): Step {
  return (text, position, fields) => {
    const found = readZone(token, text, position);
    if (!found) return FAILED;
    fields.zone = found[0];
    return position + found[1];
  };
}

function optionalStep(section: Step): Step {
  return (text, position, fields) => {
    const attempt = { ...fields };
    const end = section(text, position, attempt);
    if (end === FAILED) return position;
    Object.assign(fields, attempt);
    return end;
  };
}

function stepOf(tokens: readonly Token[], index: number, locale: string): Step {
  const token = tokens[index];
  if (token.kind === 'literal') return literalStep(token.text);
  if (token.kind === 'optional') return optionalStep(sequenceStep(token.tokens, locale));
  if (token.letter === 'S') return fractionStep(token.count);
  if ('OXxZ'.includes(token.letter)) return offsetStep(offsetStyle(token));
  if ('Vvz'.includes(token.letter)) return zoneStep(token);
  const names = namesOf(token, locale);
  if (names) return nameStep(fieldOf(token.letter), names);
  let reserved = 0;
  if (fixedWidth(token) === 0)
    for (let i = index + 1; fixedWidth(tokens[i]) > 0; i++) reserved += fixedWidth(tokens[i]);
  return numberStep(token, reserved);
}

function sequenceStep(tokens: readonly Token[], locale: string): Step {
  const steps = tokens.map((_, index) => stepOf(tokens, index, locale));
  return (text, position, fields) => {
    for (let i = 0; i < steps.length && position !== FAILED; i++) position = steps[i](text, position, fields);
    return position;
  };
}

const NO_FIELDS = Object.fromEntries([...'GyMdDgaHkKhmsSX', 'zone'].map((name) => [name, undefined])) as Fields;

export function compileParser(tokens: readonly Token[], locale: string): (text: string) => Fields | undefined {
  const read = sequenceStep(tokens, locale);
  return (text) => {
    const fields = { ...NO_FIELDS };
    return read(text, 0, fields) === text.length ? fields : undefined;
  };
}
