// Functions of where a row stands in its partition.
import { i32, select } from '../../codegen/instructions.js';
import { call, type Expression, literal } from '../../plan/expression.js';
import type { FrameTerms } from '../../plan/unresolved.js';
import { type DataType, DOUBLE, INTEGER } from '../../types/data-type.js';
import { wrongArgument } from '../coercion.js';
import type { Position, WindowColumns, WindowFunction } from '../definition.js';
import { internalFunction } from '../internal-function.js';
import { refuseWithoutWindow, requirePositive } from './arguments.js';

const ROWS_SO_FAR: FrameTerms = { unit: 'ROWS', lower: 'UNBOUNDED PRECEDING', upper: 'CURRENT ROW' };
const ONE = literal(1, INTEGER);

function integers(operator: '+' | '-', left: Expression, right: Expression): Expression {
  return call(operator, [left, right], INTEGER, { mode: 'legacy' });
}

/** How many of the partition's rows come before the position. */
function rowsBefore(position: Position, columns: WindowColumns): Expression {
  return integers('-', columns.position(position), columns.position('partitionStart'));
}

/** 0 where the whole is. */
function share(part: Expression, whole: Expression): Expression {
  const doubles = [part, call('greatest', [whole, ONE], INTEGER)].map((count) => call('cast', [count], DOUBLE));
  return call('/', doubles, DOUBLE, { mode: 'ansi' });
}

function ranking(
  type: DataType,
  compute: (columns: WindowColumns) => Expression,
  frame = ROWS_SO_FAR,
): Pick<WindowFunction, 'resolve' | 'window'> {
  return {
    resolve: refuseWithoutWindow,
    window: { resolve: () => ({ args: [], type, nullable: false, frame }), compute: (_, columns) => compute(columns) },
  };
}

/** Spark lets these three have arguments, which mean nothing, and writes them in capitals. */
const RANK_SYNTAX = {
  parameters: ['...ignored'],
  display: (_: readonly string[], name: string) => `${name.toUpperCase()}()`,
} as const;

const documented = [
  {
    name: 'row_number',
    parameters: [],
    doc: 'The number of the row in its partition, from 1.',
    ...ranking(INTEGER, (columns) => integers('+', rowsBefore('row', columns), ONE)),
  },
  {
    name: 'rank',
    doc: 'One more than the number of rows that sort before this one. Ties leave gaps.',
    ...RANK_SYNTAX,
    ...ranking(INTEGER, (columns) => integers('+', rowsBefore('peersStart', columns), ONE)),
  },
  {
    name: 'dense_rank',
    doc: 'The number of different sort keys up to this row. Ties leave no gaps.',
    ...RANK_SYNTAX,
    ...ranking(INTEGER, (columns) => columns.position('denseRank')),
  },
  {
    name: 'percent_rank',
    doc: "The share of the partition's other rows that sort before this one.",
    ...RANK_SYNTAX,
    ...ranking(DOUBLE, (columns) =>
      share(rowsBefore('peersStart', columns), integers('-', rowsBefore('partitionEnd', columns), ONE)),
    ),
  },
  {
    name: 'cume_dist',
    parameters: [],
    doc: "The share of the partition's rows that sort before this one or tie with it.",
    ...ranking(DOUBLE, (columns) => share(rowsBefore('peersEnd', columns), rowsBefore('partitionEnd', columns)), {
      ...ROWS_SO_FAR,
      unit: 'RANGE',
    }),
  },
  {
    name: 'ntile',
    parameters: ['buckets?'],
    doc: "The row's bucket, from 1, when the partition is cut into that many of nearly equal size.",
    display: ([buckets = '1']) => `ntile(${buckets})`,
    resolve: refuseWithoutWindow,
    window: {
      resolve([buckets = ONE], site) {
        if (buckets.type.kind !== 'integer') throw wrongArgument([buckets], 0, '"INT"', site);
        return {
          args: [requirePositive(buckets, 'buckets', site)],
          type: INTEGER,
          nullable: false,
          frame: ROWS_SO_FAR,
        };
      },
      compute: ({ args }, columns) =>
        call('bucket_of_row', [rowsBefore('row', columns), rowsBefore('partitionEnd', columns), ...args], INTEGER),
    },
  },
] as const satisfies readonly WindowFunction[];

/** The first buckets take one row more than the others. */
const bucketOfRow = internalFunction('bucket_of_row', () => ({
  emit(code, ...operands) {
    const [row, rows, buckets] = operands.map(({ parts }) => parts[0]);
    const size = code.let(i32.div_u(rows, buckets));
    const larger = code.let(i32.rem_u(rows, buckets));
    const isInLarger = code.let(i32.lt_u(row, i32.add(i32.mul(larger, size), larger)));
    const dividend = select(isInLarger, row, i32.sub(row, larger));
    return i32.add(i32.div_u(dividend, i32.add(size, isInLarger)), i32.const(1));
  },
}));

export const rankings = [...documented, bucketOfRow] as const;
