import { unsupported } from '../errors/spark-error.js';
import type { Term } from '../plan/unresolved.js';
import { invalidArgument, type Named, requireEntries, requireString, type Several, spread } from './arguments.js';
import { callOf, Column, namedColumn, requireColumn, termsOf, valueTerm } from './column.js';
import type { DataFrame } from './dataset.js';

/** Aggregates as columns, or as one map from the names of columns to the names of functions. */
export type Aggregates = Several<Column> | readonly [Named<string>];

/** Names that Spark's map of aggregates takes beside those of SQL. */
const SYNONYMS = new Map([
  ['average', 'avg'],
  ['mean', 'avg'],
  ['size', 'count'],
  ['std', 'stddev'],
]);

/** The rows of a DataFrame in groups. Each method gives a row per group: its keys, then the aggregates. */
export class RelationalGroupedDataset {
  readonly #aggregate: (terms: readonly Term[]) => DataFrame;

  /** @internal */
  constructor(aggregate: (terms: readonly Term[]) => DataFrame) {
    this.#aggregate = aggregate;
  }

  /** `agg(F.sum('n').as('total'), F.max('day'))`, or `agg({ n: 'sum', day: 'max' })`. */
  agg(...aggregates: Aggregates): DataFrame {
    const given = spread<unknown>(aggregates);
    const columns =
      given.length === 1 && typeof given[0] === 'object' && !(given[0] instanceof Column)
        ? requireEntries(given[0] as Named<string>, 'The aggregates').map(namedAggregate)
        : given.map((column) => requireColumn(column, 'An argument of agg()'));
    if (columns.length === 0) throw invalidArgument('The arguments of agg()', 'at least one aggregate', aggregates);
    return this.#aggregate(columns.map(({ term }) => term));
  }

  /** The number of rows, in the column `count`. */
  count(): DataFrame {
    return this.agg(callOf('count', [valueTerm(1)]).as('count'));
  }

  /** The sum of each of these columns. */
  sum(...names: Several<string>): DataFrame {
    return this.#each('sum', names);
  }

  /** The mean of each of these columns. */
  avg(...names: Several<string>): DataFrame {
    return this.#each('avg', names);
  }

  /** The same as `avg`. */
  mean(...names: Several<string>): DataFrame {
    return this.#each('avg', names);
  }

  /** The least value of each of these columns. */
  min(...names: Several<string>): DataFrame {
    return this.#each('min', names);
  }

  /** The greatest value of each of these columns. */
  max(...names: Several<string>): DataFrame {
    return this.#each('max', names);
  }

  #each(name: string, columns: Several<string>): DataFrame {
    const terms = termsOf(columns, name);
    if (terms.length === 0) throw unsupported(`${name}() of groups without the names of the columns`);
    return this.agg(terms.map((term) => callOf(name, [term])));
  }
}

function namedAggregate([column, functionName]: [string, string]): Column {
  const name = requireString(functionName, `The function for the column ${column}`).toLowerCase();
  return callOf(SYNONYMS.get(name) ?? name, [namedColumn(column).term]);
}
