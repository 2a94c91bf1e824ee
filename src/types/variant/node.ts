// A variant as a tree, for the work that is done in TypeScript.
import { sparkError } from '../../errors/spark-error.js';
import * as T from '../data-type.js';
import type { Value } from '../value.js';

/** Every integer is a `long`, and every decimal has the greatest precision. A UUID is a string with a mark. */
export interface VariantScalar {
  readonly type: T.DataType;
  readonly value: NonNullable<Value>;
  readonly isUuid?: boolean;
}

export type VariantObject = Map<string, VariantNode>;
export type VariantNode = null | VariantScalar | VariantNode[] | VariantObject;

/** A member's name, or a position in an array. */
export type PathStep = string | number;

const DECIMALS = Array.from({ length: T.MAX_DECIMAL_PRECISION + 1 }, (_, scale) =>
  T.decimalType(T.MAX_DECIMAL_PRECISION, scale),
);

export function isScalar(node: VariantNode | undefined): node is VariantScalar {
  return node !== null && node !== undefined && 'type' in node;
}

export function decimalNode(unscaled: bigint, scale: number): VariantScalar {
  return { type: DECIMALS[scale], value: unscaled };
}

/** Without zeros at the end of its fraction, as Spark reads every decimal. */
export function reducedDecimal(unscaled: bigint, scale: number): VariantScalar {
  for (; scale > 0 && unscaled % 10n === 0n; scale--) unscaled /= 10n;
  return decimalNode(unscaled, scale);
}

export function digitsOf(unscaled: bigint): number {
  return String(unscaled < 0n ? -unscaled : unscaled).length;
}

/** For a value that is not nested. */
export function scalarNode(value: NonNullable<Value>, type: T.DataType): VariantScalar {
  if (T.isIntegral(type)) return { type: T.LONG, value: BigInt(value as number | bigint) };
  return type.kind === 'decimal' ? decimalNode(value as bigint, type.scale) : { type, value };
}

/** A number in JSON's notation: an integer or a decimal where one holds it exactly, and otherwise a double. */
export function numberNode(text: string): VariantScalar {
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole !== undefined && fraction.length <= T.MAX_DECIMAL_PRECISION) {
    const unscaled = BigInt(whole + fraction);
    if (fraction === '' && BigInt.asIntN(64, unscaled) === unscaled) return { type: T.LONG, value: unscaled };
    if (digitsOf(unscaled) <= T.MAX_DECIMAL_PRECISION) return decimalNode(unscaled, fraction.length);
  }
  return { type: T.DOUBLE, value: Number(text) };
}

export function objectNode(members: Iterable<readonly [string, VariantNode]>): VariantObject {
  const object: VariantObject = new Map();
  for (const [key, value] of members) {
    if (object.has(key)) throw sparkError('VARIANT_DUPLICATE_KEY', { key });
    object.set(key, value);
  }
  return object;
}

const SURROGATE = /[\ud800-\udfff]/;

/** In the order of their names in UTF-8, which is that of the encoding. */
export function sortedMembers<Member>(object: ReadonlyMap<string, Member>): [string, Member][] {
  const members = [...object];
  return members.some(([name]) => SURROGATE.test(name))
    ? members.sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
    : members.sort(([a], [b]) => (a < b ? -1 : 1));
}
