import type { BoundTerm, FrameTerms } from '../plan/unresolved.js';
import { exactLong, invalidArgument, type Several, spread } from './arguments.js';
import { type ColumnOrName, termsOf, toColumn, valueTerm } from './column.js';
import { WindowDefinition } from './window-definition.js';

const MAX_LONG = 2n ** 63n - 1n;

/** The rows that a function sees from each row. `Window` starts one, and `Column.over` takes it. */
export class WindowSpec extends WindowDefinition {
  /** Only rows that are equal in these columns see each other. */
  partitionBy(...columns: Several<ColumnOrName>): WindowSpec {
    return new WindowSpec({ ...this.terms, partitionBy: termsOf(columns, 'partitionBy') });
  }

  /** The order within each partition. Without a frame, an aggregate then sees the rows up to this one and its ties. */
  orderBy(...columns: Several<ColumnOrName>): WindowSpec {
    const order = spread(columns).map((column) => toColumn(column, 'orderBy').sortTerm);
    return new WindowSpec({ ...this.terms, order });
  }

  /** The rows from `start` to `end`, both included, counted from the current one: -1 is the row before it. */
  rowsBetween(start: number | bigint, end: number | bigint): WindowSpec {
    return this.#between('ROWS', start, end);
  }

  /** The rows whose sort key is from `start` to `end` away from that of the current row. For dates those are days. */
  rangeBetween(start: number | bigint, end: number | bigint): WindowSpec {
    return this.#between('RANGE', start, end);
  }

  #between(unit: FrameTerms['unit'], start: number | bigint, end: number | bigint): WindowSpec {
    return new WindowSpec({ ...this.terms, frame: { unit, lower: boundOf(start), upper: boundOf(end) } });
  }
}

/** As in Spark, the least and the greatest long are unbounded too. */
function boundOf(offset: number | bigint): BoundTerm {
  const long = exactLong(offset);
  if (offset === -Infinity || (long !== undefined && long <= -MAX_LONG)) return 'UNBOUNDED PRECEDING';
  if (offset === Infinity || long === MAX_LONG) return 'UNBOUNDED FOLLOWING';
  if (long === undefined) throw invalidArgument('A bound of a frame', 'a whole number or a constant of Window', offset);
  if (long === 0n) return 'CURRENT ROW';
  return { offset: valueTerm(BigInt.asIntN(32, long) === long ? Number(long) : long), side: 'FOLLOWING' };
}

const ALL_ROWS = new WindowSpec();

/** Starts a window: `F.rank().over(Window.partitionBy('team').orderBy(F.desc('score')))`. */
export const Window = {
  /** The first row of the partition, as the start of a frame. */
  unboundedPreceding: -Infinity,
  /** The last row of the partition, as the end of a frame. */
  unboundedFollowing: Infinity,
  /** The row itself, and in a range also its ties. */
  currentRow: 0,
  partitionBy: (...columns: Several<ColumnOrName>): WindowSpec => ALL_ROWS.partitionBy(...columns),
  orderBy: (...columns: Several<ColumnOrName>): WindowSpec => ALL_ROWS.orderBy(...columns),
  rowsBetween: (start: number | bigint, end: number | bigint): WindowSpec => ALL_ROWS.rowsBetween(start, end),
  rangeBetween: (start: number | bigint, end: number | bigint): WindowSpec => ALL_ROWS.rangeBetween(start, end),
} as const;
