// Arrays of row numbers for each page: where partitions, peers and frames start and end.
import { pickColumns } from '../../columns/batch.js';
import { encodeRows } from '../../columns/row-encoding.js';
import type { Position } from '../../functions/definition.js';
import type { Address } from '../../memory/heap.js';
import type { Expression, FrameBound, WindowFrame } from '../../plan/expression.js';
import { boundKey } from '../../plan/expression-tree.js';
import type { OperatorContext } from '../consumer.js';
import { STARTS_PARTITION, STARTS_PEERS } from './mark-layout.js';
import type { WindowOrder } from './marks.js';
import type { Page, PerPage, Tape } from './tape.js';

/** Each row's frame runs from `lower` up to `upper`, which is excluded. */
export interface Bounds {
  readonly lower: PerPage<Address>;
  readonly upper: PerPage<Address>;
}

/** Fills an array with a u32 for each row of the page. `before` is what it gave the row before the first. */
type Fill = (target: Address, page: Page, before: number) => void;

/** An array is worked out once for a page, however many functions ask. Each must ask on every page. */
export class Positions {
  readonly #arrays = new Map<string, PerPage<Address>>();
  readonly #marksOf: (row: number) => Page;

  constructor(
    private readonly order: WindowOrder,
    private readonly rows: Tape,
    private readonly marks: Tape,
    private readonly context: OperatorContext,
  ) {
    this.#marksOf = marks.reader();
  }

  of(name: Position): PerPage<Address> {
    const { kernels } = this.context.heap;
    const mark = name.startsWith('peers') ? STARTS_PEERS : STARTS_PARTITION;
    return this.#array(name, (): Fill => {
      if (name === 'row') return (target, { first, rows }) => kernels.fillSequence(target, first, rows);
      if (name === 'denseRank')
        return (target, page, rank) => kernels.fillDenseRanks(target, this.#marksIn(page), rank, page.rows);
      if (name.endsWith('End')) return this.#ends(mark);
      return (target, page, start) =>
        kernels.fillStarts(target, this.#marksIn(page), mark, page.first, start, page.rows);
    });
  }

  boundsOf({ lower, upper }: WindowFrame): Bounds {
    return { lower: this.#bound(lower, 'Start'), upper: this.#bound(upper, 'End') };
  }

  #array(key: string, makeFill: () => Fill): PerPage<Address> {
    const known = this.#arrays.get(key);
    if (known) return known;
    const { heap, scratch } = this.context;
    const fill = makeFill();
    let [first, array, last] = [-1, 0, 0];
    const compute = (page: Page): Address => {
      if (page.first === first) return array;
      [first, array] = [page.first, scratch.allocate(page.rows * 4)];
      fill(array, page, last);
      last = heap.u32[(array >>> 2) + page.rows - 1];
      return array;
    };
    this.#arrays.set(key, compute);
    return compute;
  }

  #marksIn({ first }: Page): Address {
    return this.#marksOf(first).columns[0].values;
  }

  #ends(mark: number): Fill {
    const { kernels } = this.context.heap;
    const pageOf = this.marks.reader();
    const nextMarked = (row: number): number => {
      while (row < this.marks.rows) {
        const { columns, rows } = pageOf(row);
        const found = kernels.findMark(columns[0].values, mark, rows);
        row += found;
        if (found < rows) break;
      }
      return row;
    };
    return (target, page, before) => {
      const after = page.first + page.rows;
      const end = before >= after ? before : nextMarked(after);
      kernels.fillEnds(target, this.#marksIn(page), mark, page.first, end, page.rows);
    };
  }

  #bound(bound: FrameBound, side: 'Start' | 'End'): PerPage<Address> {
    if (bound.kind !== 'rows' && bound.kind !== 'value')
      return this.of(bound.kind === 'peers' ? `peers${side}` : `partition${side}`);
    return this.#array(`${side}:${boundKey(bound)}`, (): Fill => {
      if (bound.kind === 'value') return this.#seek(bound.key, bound.value, side === 'End');
      const [starts, ends] = [this.of('partitionStart'), this.of('partitionEnd')];
      const offset = bound.offset + Number(side === 'End');
      return (target, page) =>
        this.context.heap.kernels.shiftRows(target, starts(page), ends(page), page.first, offset, page.rows);
    });
  }

  /** Walks along the sort key, and compares it in its row encoding. */
  #seek(key: Expression, value: Expression, passesEqual: boolean): Fill {
    const { heap, scratch, evaluator } = this.context;
    const { keys, directions } = this.order;
    const [keysOf, targetsOf] = [key, value].map((expression) => {
      const evaluate = evaluator.columns([expression], 1);
      const encoding = { directions: directions.slice(-1) };
      return (page: Page) =>
        encodeRows(evaluate(pickColumns(page, keys.slice(-1))), page.rows, scratch, encoding).values;
    });
    const [startsOf, endsOf, pageOf] = [this.of('partitionStart'), this.of('partitionEnd'), this.rows.reader()];
    return (bounds, page, before) => {
      const arrays = [bounds, targetsOf(page), startsOf(page), endsOf(page)] as const;
      const mark = scratch.mark();
      heap.u32[bounds >>> 2] = before;
      for (let row = 0; row < page.rows; scratch.rewind(mark)) {
        const at = pageOf(heap.u32[(bounds >>> 2) + row]);
        row = heap.kernels.seekValues(...arrays, row, page.rows, keysOf(at), at.first, at.rows, Number(passesEqual));
      }
    };
  }
}
