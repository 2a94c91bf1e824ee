// One class for each of Spark's three types, so that a collected value keeps its type when it goes back into a query.
import { invalidArgument, requireInteger, requireLong } from '../arguments.js';

export const MILLISECONDS_PER_DAY = 86_400_000;

/** A `DATE`: a `Date` at midnight UTC of that day. Read it with the `getUTC…` methods. */
export class LocalDate extends Date {
  /** The month counts from 1. */
  static of(year: number, month: number, day: number): LocalDate {
    const date = new LocalDate(0);
    date.setUTCFullYear(
      requireInteger(year, 'The year', -271_820, 275_759),
      requireInteger(month, 'The month', 1, 12) - 1,
    );
    date.setUTCDate(requireInteger(day, 'The day', 1, 31));
    if (date.getUTCDate() !== day) throw invalidArgument('The day', `one that month ${month} of ${year} has`, day);
    return date;
  }

  /** Such as `2024-02-29`. */
  override toString(): string {
    return Number.isNaN(this.getTime()) ? super.toString() : this.toISOString().split('T')[0];
  }

  override toJSON(): string {
    return this.toString();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}

/** A `Date` that keeps the three digits after its milliseconds. */
abstract class MicrosecondDate extends Date {
  #extra = 0;

  /** From microseconds since 1970. */
  static fromMicroseconds<D extends MicrosecondDate>(this: new (time: number) => D, microseconds: bigint | number): D {
    const total = requireLong(microseconds, 'The number of microseconds');
    const extra = ((total % 1000n) + 1000n) % 1000n;
    const date = new this(Number((total - extra) / 1000n));
    date.#extra = Number(extra);
    return date;
  }

  /** Microseconds since 1970. */
  get microseconds(): bigint {
    return BigInt(this.getTime()) * 1000n + BigInt(this.#extra);
  }

  /** With six digits after the second when three would lose some. */
  override toISOString(): string {
    const text = super.toISOString();
    return this.#extra === 0 ? text : `${text.slice(0, -1)}${String(this.#extra).padStart(3, '0')}Z`;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}

/** A `TIMESTAMP`: an instant, to the microsecond. */
export class Timestamp extends MicrosecondDate {
  /** Such as `2024-02-29T12:00:00.000001Z`. */
  override toString(): string {
    return Number.isNaN(this.getTime()) ? super.toString() : this.toISOString();
  }
}

/** A `TIMESTAMP_NTZ`: what a clock shows, to the microsecond. Read it with the `getUTC…` methods. */
export class LocalDateTime extends MicrosecondDate {
  /** Such as `2024-02-29T12:00:00.000`, without a zone. */
  override toString(): string {
    return Number.isNaN(this.getTime()) ? super.toString() : this.toISOString().slice(0, -1);
  }

  override toJSON(): string {
    return this.toString();
  }
}

export function microsecondsOf(date: Date): bigint {
  return date instanceof MicrosecondDate ? date.microseconds : BigInt(date.getTime()) * 1000n;
}

/** The day that starts at the date, in UTC (`new Date('2024-02-29')`) or on this machine (`new Date(2024, 1, 29)`). */
export function daysOf(date: Date): number | undefined {
  const time = date.getTime();
  if (time % MILLISECONDS_PER_DAY === 0) return time / MILLISECONDS_PER_DAY;
  if (new Date(time).setHours(0, 0, 0, 0) !== time) return undefined;
  return new Date(0).setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate()) / MILLISECONDS_PER_DAY;
}
