// The cost of joins, in units of one row looked up in a hash table.
//
// A join collects and indexes its build side on one thread, then streams the probe side through on all. Where unmatched
// probe rows are not needed, a filter of the build's integer keys runs at the probe side's scan, and so spares most of
// the work in between.
import type { Expression } from '../../plan/expression.js';
import type { LogicalJoinType } from '../../plan/logical.js';
import { isIntegral } from '../../types/data-type.js';
import { keepsUnmatched, type Side } from '../plan-parts.js';
import type { KeyPair } from './join-keys.js';

const BUILD_ROW = 3;
const BUILD_BYTE = 1 / 16;
/** Any key but a single integer is encoded and hashed first. */
const GENERAL_KEY_FACTOR = 2;
const OUTPUT_ROW = 0.5;
/** Testing one pair of rows, where there is no key. */
const PAIR = 0.5;
export const SCANNED_VALUE = 0.1;
export const AGGREGATED_ROW = 2;

interface Work {
  /** Done before the first row streams. */
  readonly fixed: number;
  /** In proportion to the rows that leave the scan at the start of the stream. */
  readonly streamed: number;
}

export interface JoinInput extends Work {
  readonly rows: number;
  /** Of a row, as a build side stores it. */
  readonly bytes: number;
  /** Whether the column comes from the start of the stream. */
  streams(id: number): boolean;
}

export interface JoinKey extends KeyPair {
  readonly domain: number;
}

interface JoinShape {
  readonly type: LogicalJoinType;
  readonly left: JoinInput;
  readonly right: JoinInput;
  readonly keys: readonly JoinKey[];
  readonly rows: number;
}

interface JoinChoice extends Work {
  readonly build: Side;
}

export function totalOf({ fixed, streamed }: Work): number {
  return fixed + streamed;
}

export function cheaperBuild(shape: JoinShape): JoinChoice {
  const [left, right] = [costOf(shape, 'left', 'right'), costOf(shape, 'right', 'left')];
  // `NOT IN` must know whether the right side holds a null before it can judge any row.
  const isNotIn = shape.keys.length === 1 && shape.keys[0].isNullAware;
  return !isNotIn && totalOf(left) < totalOf(right) ? left : right;
}

function costOf(shape: JoinShape, buildSide: Side, probeSide: Side): JoinChoice {
  const { type, keys, rows, [buildSide]: build, [probeSide]: probe } = shape;
  const keyCost = keys.length === 1 && isInteger(keys[0].left) ? 1 : GENERAL_KEY_FACTOR;
  let passed = 1;
  for (const { [probeSide]: key, domain } of keepsUnmatched(type, probeSide) ? [] : keys) {
    if (key.kind === 'attribute' && isInteger(key) && probe.streams(key.id))
      passed = Math.min(passed, build.rows / domain);
  }
  const probing = probe.rows * (keys.length > 0 ? keyCost : build.rows * PAIR);
  return {
    build: buildSide,
    fixed: probe.fixed + totalOf(build) + build.rows * (BUILD_ROW * keyCost + build.bytes * BUILD_BYTE),
    streamed: (probe.streamed + probing) * passed + rows * OUTPUT_ROW,
  };
}

function isInteger({ type }: Expression): boolean {
  return isIntegral(type) || type.kind === 'date';
}
