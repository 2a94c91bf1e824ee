import type { WindowTerms } from '../plan/unresolved.js';

/** What `Column.over` needs of a `WindowSpec`, which is itself built of columns. */
export class WindowDefinition {
  readonly #terms: WindowTerms;

  /** @internal */
  constructor(terms: WindowTerms = { partitionBy: [], order: [] }) {
    this.#terms = terms;
  }

  /** @internal */
  get terms(): WindowTerms {
    return this.#terms;
  }
}
