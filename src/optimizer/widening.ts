// The integers and the decimals, as ranges of unscaled values.
import type { DataType } from '../types/data-type.js';

export interface ExactRange {
  readonly min: bigint;
  readonly max: bigint;
  /** The unscaled value of 1. */
  readonly unit: bigint;
}

const BITS: Partial<Record<DataType['kind'], bigint>> = { byte: 8n, short: 16n, integer: 32n, long: 64n };

export function exactRangeOf(type: DataType): ExactRange | undefined {
  if (type.kind === 'decimal') {
    const max = 10n ** BigInt(type.precision) - 1n;
    return { min: -max, max, unit: 10n ** BigInt(type.scale) };
  }
  const bits = BITS[type.kind];
  return bits ? { min: -(1n << (bits - 1n)), max: (1n << (bits - 1n)) - 1n, unit: 1n } : undefined;
}

/** Whether a cast between two number types keeps every value exactly. */
export function isWidening(from: DataType, to: DataType): boolean {
  const [source, target] = [exactRangeOf(from), exactRangeOf(to)];
  if (source && to.kind === 'double') return source.unit === 1n && source.max <= Number.MAX_SAFE_INTEGER;
  if (!source || !target || target.unit < source.unit) return false;
  const factor = target.unit / source.unit;
  return source.min * factor >= target.min && source.max * factor <= target.max;
}
