// `lag`, `lead` and `nth_value`: a value from one row of each frame.
import { selectFlagged, validityOf } from '../../columns/flags.js';
import { flatVector, type Vector } from '../../columns/vector.js';
import type { RowChoice } from '../../functions/definition.js';
import type { Address } from '../../memory/heap.js';
import type { Expression } from '../../plan/expression.js';
import { BOOLEAN, INTEGER } from '../../types/data-type.js';
import { forEachBatch, type OperatorContext } from '../consumer.js';
import { projection } from '../project.js';
import type { Bounds } from './positions.js';
import { type PerPage, Tape } from './tape.js';

/** One expression's values on a tape of their own. Where nulls do not count, they are left out of it. */
export class Candidates {
  readonly #values: Tape;
  /** For each row and for the end, how many values come before. */
  readonly #counts: Tape | undefined;

  constructor(
    value: Expression,
    skipsNulls: boolean,
    rows: Tape,
    private readonly context: OperatorContext,
  ) {
    const { heap, scratch, evaluator } = context;
    const values = (this.#values = new Tape([value.type], context));
    const counts = (this.#counts = skipsNulls ? new Tape([INTEGER], context) : undefined);
    const evaluate = projection([value], rows.types.length, evaluator);
    function appendCounts(present: Address, length: number): void {
      const before = scratch.allocate(length * 4);
      heap.kernels.countFlagged(before, present, values.rows, length);
      counts?.append({ rows: length, columns: [flatVector(INTEGER, length, before)] });
    }
    forEachBatch(rows.pages(), context, (page) => {
      const batch = evaluate(page);
      const present = counts ? validityOf(batch.columns[0], batch.rows, scratch) : 0;
      if (counts) appendCounts(present, batch.rows);
      values.append(present ? selectFlagged(batch, present, true, scratch) : batch);
    });
    appendCounts(0, 1);
    values.seal();
    counts?.seal();
  }

  /** Gives whether the frame has the row, and its value. */
  choose({ nth, from }: RowChoice, bounds: Bounds): PerPage<Vector[]> {
    const { heap, scratch } = this.context;
    const [lower, upper] = [bounds.lower, bounds.upper].map((bound) => this.#amongValues(bound));
    const pick = this.#values.picker();
    const signed = from === 'start' ? nth : -nth;
    return (page) => {
      const { rows } = page;
      const [chosen, found] = [scratch.allocate(rows * 4), scratch.allocate(rows)];
      heap.kernels.chooseRows(chosen, found, lower(page), upper(page), signed, this.#values.rows, rows);
      return [flatVector(BOOLEAN, rows, found), pick(chosen, rows)];
    };
  }

  free(): void {
    this.#values.free();
    this.#counts?.free();
  }

  #amongValues(bound: PerPage<Address>): PerPage<Address> {
    const pick = this.#counts?.picker();
    return pick ? (page) => pick(bound(page), page.rows).values : bound;
  }
}
