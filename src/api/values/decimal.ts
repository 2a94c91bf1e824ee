import { invalidArgument, requireInteger } from '../arguments.js';

/** Past every double's exponent, and small enough that no text can ask for a huge power of ten. */
const MAX_SCALE = 1000;

const DECIMAL_TEXT = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/** An exact decimal number: `unscaled` times ten to the power of minus `scale`. */
export class Decimal {
  /** All the digits, without the point. */
  readonly unscaled: bigint;
  /** How many of the digits are after the point. */
  readonly scale: number;

  /** `new Decimal(1250n, 2)` is 12.50. */
  constructor(unscaled: bigint, scale: number) {
    if (typeof unscaled !== 'bigint') {
      throw invalidArgument('The unscaled value of a Decimal', 'a bigint (Decimal.from() reads text)', unscaled);
    }
    this.unscaled = unscaled;
    this.scale = requireInteger(scale, 'The scale of a Decimal', 0, MAX_SCALE);
  }

  /** From text such as `'12.50'` or `'1e-3'`, a bigint, or a number with the digits that it prints with. */
  static from(value: string | number | bigint | Decimal): Decimal {
    const decimal = readDecimal(value);
    if (decimal) return decimal;
    throw invalidArgument('The value given to Decimal.from()', "a finite number or text such as '12.50'", value);
  }

  /** Negative, zero or positive as this is less than, equal to or greater than `other`. */
  compareTo(other: string | number | bigint | Decimal): number {
    const { unscaled, scale } = Decimal.from(other);
    const difference = this.unscaled * 10n ** BigInt(scale) - unscaled * 10n ** BigInt(this.scale);
    return Number(difference > 0n) - Number(difference < 0n);
  }

  /** Whether the two are the same number, whatever their scales. */
  equals(other: string | number | bigint | Decimal): boolean {
    return this.compareTo(other) === 0;
  }

  /** The nearest double. */
  toNumber(): number {
    return Number(this.toString());
  }

  /** The nearest double, so that `<` and `+` treat a decimal as a number. */
  valueOf(): number {
    return this.toNumber();
  }

  /** Every digit, without an exponent. */
  toString(): string {
    const sign = this.unscaled < 0n ? '-' : '';
    const digits = String(sign ? -this.unscaled : this.unscaled).padStart(this.scale + 1, '0');
    return this.scale === 0 ? sign + digits : `${sign}${digits.slice(0, -this.scale)}.${digits.slice(-this.scale)}`;
  }

  /** A string, since a JSON number would lose digits. */
  toJSON(): string {
    return this.toString();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Decimal(${this.toString()})`;
  }
}

export function readDecimal(value: unknown): Decimal | undefined {
  if (value instanceof Decimal) return value;
  const match = ['string', 'number', 'bigint'].includes(typeof value) && DECIMAL_TEXT.exec(String(value));
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const scale = fraction.length - Number(exponent);
  if (Math.abs(scale) > MAX_SCALE) return undefined;
  const unscaled = BigInt(sign + whole + fraction);
  return scale < 0 ? new Decimal(unscaled * 10n ** BigInt(-scale), 0) : new Decimal(unscaled, scale);
}

/** The digits of the same number at another scale, unless some would be lost. */
export function unscaledAt({ unscaled, scale }: Decimal, wanted: number): bigint | undefined {
  if (scale === wanted) return unscaled;
  const factor = 10n ** BigInt(Math.abs(wanted - scale));
  if (wanted > scale) return unscaled * factor;
  return unscaled % factor === 0n ? unscaled / factor : undefined;
}
