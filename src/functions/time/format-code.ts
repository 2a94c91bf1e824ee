// Generated code that prints a wall-clock time in a date pattern. It writes from the end of the text to its start.
import { Code } from '../../codegen/code.js';
import type { Local } from '../../codegen/function-builder.js';
import { i32, i64, type Wasm } from '../../codegen/instructions.js';
import type { Operand, Parts } from '../../codegen/operand.js';
import { MICROSECONDS_PER } from '../../types/calendar.js';
import { namesOf } from '../../types/date-pattern/names.js';
import type { FieldToken, Token } from '../../types/date-pattern/tokens.js';
import { FLOOR } from '../numbers/decimal-layout.js';
import { divideRounding, isNegative, magnitude, toLong } from '../numbers/integer-code.js';
import { DAY, sinceStartOf } from './exact.js';

/** Room for any field: a number has at most 19 digits, and no English name is longer. */
const FIELD_BYTES = 20;

/** Longer patterns are left to TypeScript. */
const MAX_TOKENS = 100;

/** A day and the microseconds since its midnight. */
interface Moment {
  readonly days: Wasm;
  readonly time: Wasm;
}

type Field = (code: Code, moment: Moment) => Wasm;

const ONE = i64.const(1);

function dateField(kernel: 'yearOf' | 'monthOf' | 'dayOfMonth' | 'dayOfYear' | 'weekdayOf'): Field {
  return (code, { days }) => toLong(code.call(kernel, 'i32', days));
}

function clockField(unit: bigint, count: number): Field {
  return (_, { time }) => i64.rem_u(i64.div_u(time, i64.const(unit)), i64.const(count));
}

function fromOne(field: Field): Field {
  return (code, moment) => i64.add(field(code, moment), ONE);
}

/** Fields that may be words count from 1. */
const FIELDS: Readonly<Record<string, Field | undefined>> = {
  y: dateField('yearOf'),
  M: dateField('monthOf'),
  L: dateField('monthOf'),
  d: dateField('dayOfMonth'),
  D: dateField('dayOfYear'),
  E: fromOne(dateField('weekdayOf')),
  a: fromOne(clockField(12n * MICROSECONDS_PER.hour, 2)),
  H: clockField(MICROSECONDS_PER.hour, 24),
  h: (_, { time }) =>
    i64.add(i64.rem_u(i64.add(i64.div_u(time, i64.const(MICROSECONDS_PER.hour)), i64.const(11)), i64.const(12)), ONE),
  m: clockField(MICROSECONDS_PER.minute, 60),
  s: clockField(MICROSECONDS_PER.second, 60),
  S: clockField(1n, 1e6),
};

export function canEmit(tokens: readonly Token[]): boolean {
  const isKnown = (token: Token): boolean =>
    token.kind === 'literal' || (token.kind === 'field' && token.letter in FIELDS);
  return tokens.length <= MAX_TOKENS && tokens.every(isKnown);
}

/** The text so far starts at `start`. */
class BackwardText {
  readonly start: Local;

  constructor(
    private readonly code: Code,
    end: Wasm,
  ) {
    this.start = code.let(end);
  }

  bytes(source: Wasm, length: Wasm): void {
    const { code, start } = this;
    code.set(start, code.call('prependBytes', 'i32', start, source, length));
  }

  literal(text: string): void {
    const bytes = Buffer.from(text);
    if (bytes.length !== 1) return this.bytes(this.code.constant(bytes), i32.const(bytes.length));
    this.code.set(this.start, i32.sub(this.start, i32.const(1)));
    this.code.store(this.start, i32.const(bytes[0]), 0, 'i8');
  }

  digits(value: Wasm, least: number): void {
    this.code.set(this.start, this.code.call('prependDigits', 'i32', this.start, value, i32.const(least)));
  }

  /** The names are ASCII. In their table, each has its length before it. */
  name(names: readonly string[], number: Wasm): void {
    const table = ['', ...names].map((name) => (String.fromCharCode(name.length) + name).padEnd(FIELD_BYTES));
    const offset = i32.mul(i32.wrap_i64(number), i32.const(FIELD_BYTES));
    const entry = this.code.let(i32.add(this.code.constant(Buffer.from(table.join(''))), offset));
    this.bytes(i32.add(entry, i32.const(1)), i32.load8_u(entry));
  }

  year(year: Wasm, count: number): void {
    if (count === 2) return this.digits(i64.rem_u(magnitude(year), i64.const(100)), count);
    this.digits(magnitude(year), count);
    this.code.if(isNegative(year), () => this.literal('-'));
    if (count >= 4) this.code.if(i64.ge_s(year, i64.const(10 ** count)), () => this.literal('+'));
  }

  field(token: FieldToken, value: Wasm): void {
    const { letter, count } = token;
    const names = namesOf(token, 'en-US');
    if (names) this.name(names, value);
    else if (letter === 'y') this.year(value, count);
    else if (letter === 'S')
      this.digits(i64.div_u(i64.mul(value, i64.const(1000)), i64.const(10 ** (9 - count))), count);
    else this.digits(value, count);
  }
}

/** The tokens must pass `canEmit`. The value is a date or a wall-clock time. */
export function emitFormatted(code: Code, tokens: readonly Token[], { type, parts: [value] }: Operand): Parts {
  const moment =
    type.kind === 'date'
      ? { days: toLong(value), time: i64.const(0) }
      : { days: code.let(divideRounding(code, value, DAY, FLOOR)), time: sinceStartOf(code, value, DAY) };
  const sizes = tokens.map((token) => (token.kind === 'literal' ? Buffer.byteLength(token.text) : FIELD_BYTES));
  const room = sizes.reduce((total, size) => total + size, 0);
  const end = code.let(i32.add(code.temporary(room + 1), i32.const(room)));
  const text = new BackwardText(code, end);
  for (const token of tokens.toReversed()) {
    if (token.kind === 'literal') text.literal(token.text);
    else if (token.kind === 'field') text.field(token, code.let(FIELDS[token.letter]!(code, moment)));
  }
  const length = code.let(i32.sub(end, text.start));
  const kept = code.allocate(length);
  code.perform('copyBytes', kept, text.start, length);
  return [kept, length];
}
