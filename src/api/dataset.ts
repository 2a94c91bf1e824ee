import { crossSets, cube, groupsOfSets, rollup, type TermSets } from '../plan/grouping-sets.js';
import type { Relation, Term } from '../plan/unresolved.js';
import { StorageLevel } from '../rdd/storage-level.js';
import { parseExpression } from '../sql/parse.js';
import { Actions } from './actions.js';
import {
  type ActionOptions,
  invalidArgument,
  type Named,
  requireBoolean,
  requireEntries,
  requireInteger,
  requireNames,
  requireString,
  type Several,
  signalOf,
  spread,
} from './arguments.js';
import { checkpoint, checkpointLocally } from './caching/checkpoints.js';
import { requireStorageLevel } from './caching/commands.js';
import { callSite } from './call-site.js';
import { Column, type ColumnOrName, namedColumn, requireColumn, termsOf, toColumn, valueTerm } from './column.js';
import { type Aggregates, RelationalGroupedDataset } from './grouped-dataset.js';
import { type JoinTypeName, parseJoinType } from './join-types.js';
import { repartitioning } from './repartitioning.js';
import { DataFrameWriterV2 } from './table-writer.js';
import type { Row } from './values/row.js';
import { createView, parseViewName, requireTableName } from './views.js';

/** A `Dataset` of rows. */
export type DataFrame = Dataset<Row>;

type SetOperation = Extract<Relation, { kind: 'setOperation' }>;

/** A query that has not run yet. Its methods give new ones and do no I/O; its actions run it. */
export class Dataset<T = Row> extends Actions<T> {
  /** A column of this Dataset, as opposed to one of the same name on the other side of a join. */
  col(name: string): Column {
    return namedColumn(name, this.relation);
  }

  /** These columns. If one is an aggregate, the result is a single row. */
  select(...columns: Several<ColumnOrName>): DataFrame {
    return this.#derive({ kind: 'project', terms: termsOf(columns, 'select'), child: this.relation });
  }

  /** These expressions, written in SQL. */
  selectExpr(...expressions: Several<string>): DataFrame {
    const terms = spread(expressions).map((text) => this.#parse(requireString(text, 'An argument of selectExpr()')));
    return this.#derive({ kind: 'project', terms, child: this.relation });
  }

  /** The rows for which the condition, a column or SQL text, is true. */
  filter(condition: Column | string): Dataset<T> {
    if (typeof condition !== 'string' && !(condition instanceof Column)) {
      throw invalidArgument('The condition of a filter', 'a Column or SQL text', condition);
    }
    const term = typeof condition === 'string' ? this.#parse(condition) : condition.term;
    return this.#derive({ kind: 'filter', condition: term, child: this.relation });
  }

  /** The same as `filter`. */
  where(condition: Column | string): Dataset<T> {
    return this.filter(condition);
  }

  /** Adds a column, or replaces the one with that name. */
  withColumn(name: string, column: Column): DataFrame {
    return this.withColumns(new Map([[name, column]]));
  }

  /** Adds or replaces several columns. */
  withColumns(columns: Named<Column>): DataFrame {
    const terms = requireEntries(columns, 'The argument of withColumns()').map(
      ([name, column]) => [name, requireColumn(column, `The value of the column ${name}`).term] as const,
    );
    return this.#derive({ kind: 'withColumns', columns: terms, child: this.relation });
  }

  /** Renames a column, if there is one of that name. */
  withColumnRenamed(existingName: string, newName: string): DataFrame {
    return this.withColumnsRenamed(new Map([[existingName, newName]]));
  }

  /** Renames several columns, one after another. */
  withColumnsRenamed(names: Named<string>): DataFrame {
    const renames = requireEntries(names, 'The argument of withColumnsRenamed()').map(
      ([from, to]) => [from, requireString(to, `The new name of the column ${from}`)] as const,
    );
    return this.#derive({ kind: 'withColumnsRenamed', renames, child: this.relation });
  }

  /** All but these columns. A name is taken as it stands, dots included; one that no column has is passed over. */
  drop(...columns: Several<ColumnOrName>): DataFrame {
    const dropped = spread(columns).map((item) => (typeof item === 'string' ? item : toColumn(item, 'drop').term));
    return this.#derive({ kind: 'drop', columns: dropped, child: this.relation });
  }

  /** The same rows as a DataFrame, with new names for all the columns if any are given. */
  toDF(...names: Several<string>): DataFrame {
    if (names.length === 0) return new Dataset(this.sparkSession, this.relation);
    return this.#derive({ kind: 'toDF', names: requireNames(names), child: this.relation });
  }

  /** Names the Dataset, so that its columns can be written `alias.column`. */
  as(alias: string): Dataset<T> {
    return this.#derive({ kind: 'alias', name: requireString(alias, 'The alias of a Dataset'), child: this.relation });
  }

  /** The same as `as`. */
  alias(alias: string): Dataset<T> {
    return this.as(alias);
  }

  /** Groups the rows that are equal in these columns, for an aggregate to follow. */
  groupBy(...columns: Several<ColumnOrName>): RelationalGroupedDataset {
    const groups = termsOf(columns, 'groupBy');
    return new RelationalGroupedDataset((aggregates) =>
      this.#derive({ kind: 'aggregate', groups, terms: [...groups, ...aggregates], child: this.relation }),
    );
  }

  /** Groups by all these columns, then by all but the last, and so on to the total. What is left out is null. */
  rollup(...columns: Several<ColumnOrName>): RelationalGroupedDataset {
    const keys = termsOf(columns, 'rollup');
    return this.#groupBySets(keys, rollup(keys.map((key) => [key])));
  }

  /** Groups by every choice among these columns. What is left out is null. */
  cube(...columns: Several<ColumnOrName>): RelationalGroupedDataset {
    const keys = termsOf(columns, 'cube');
    return this.#groupBySets(keys, cube(keys.map((key) => [key])));
  }

  /** Groups by each of the sets. The result starts with `columns`, which are null where a set leaves them out. */
  groupingSets(
    sets: readonly (readonly ColumnOrName[])[],
    ...columns: Several<ColumnOrName>
  ): RelationalGroupedDataset {
    if (!Array.isArray(sets) || sets.length === 0 || !sets.every((set) => Array.isArray(set)))
      throw invalidArgument('The first argument of groupingSets()', 'an array of at least one array of columns', sets);
    const termSets = sets.map((set: readonly ColumnOrName[]) => termsOf(set, 'groupingSets'));
    return this.#groupBySets(termsOf(columns, 'groupingSets'), crossSets([termSets]));
  }

  /** Aggregates all the rows into one. */
  agg(...aggregates: Aggregates): DataFrame {
    return this.groupBy().agg(...aggregates);
  }

  /** Joins on a condition, or on the columns with these names on both sides, which then stand once in the result. */
  join(right: Dataset<unknown>, on?: Column | string | readonly string[], joinType: JoinTypeName = 'inner'): DataFrame {
    const sides = { type: parseJoinType(joinType), left: this.relation, right: this.#relationOf(right) };
    if (on === undefined || on instanceof Column) return this.#derive({ kind: 'join', ...sides, condition: on?.term });
    return this.#derive({ kind: 'join', ...sides, using: requireNames([on]) });
  }

  /** Every row with every row of `right`. */
  crossJoin(right: Dataset<unknown>): DataFrame {
    return this.join(right, undefined, 'cross');
  }

  /** Sorts by these columns, ascending unless one has `desc()`. */
  orderBy(...columns: Several<ColumnOrName>): Dataset<T> {
    return this.#sort(columns, true, 'orderBy');
  }

  /** The same as `orderBy`. */
  sort(...columns: Several<ColumnOrName>): Dataset<T> {
    return this.#sort(columns, true, 'sort');
  }

  /** Sorts each partition by itself. */
  sortWithinPartitions(...columns: Several<ColumnOrName>): Dataset<T> {
    return this.#sort(columns, false, 'sortWithinPartitions');
  }

  /** Shuffles the rows into partitions: by the hash of these columns, or evenly. A write makes files by partition. */
  repartition(numPartitions: number, ...columns: Several<ColumnOrName>): Dataset<T>;
  repartition(...columns: Several<ColumnOrName>): Dataset<T>;
  repartition(...args: unknown[]): Dataset<T> {
    return this.#derive(repartitioning('repartition', args, this.relation));
  }

  /** Shuffles the rows into ranges of these columns, of about equal size, without sorting within them. */
  repartitionByRange(numPartitions: number, ...columns: Several<ColumnOrName>): Dataset<T>;
  repartitionByRange(...columns: Several<ColumnOrName>): Dataset<T>;
  repartitionByRange(...args: unknown[]): Dataset<T> {
    return this.#derive(repartitioning('repartitionByRange', args, this.relation));
  }

  /** Joins neighbouring partitions until there are at most this many. It needs no shuffle, and keeps the order. */
  coalesce(numPartitions: number): Dataset<T> {
    const count = requireInteger(numPartitions, 'The number of partitions', 1);
    return this.#derive({ kind: 'repartition', by: 'coalesce', count, order: [], child: this.relation });
  }

  /** The first `n` rows. */
  limit(n: number): Dataset<T> {
    return this.#derive({ kind: 'limit', count: valueTerm(requireInteger(n, 'A limit')), child: this.relation });
  }

  /** All but the first `n` rows. */
  offset(n: number): Dataset<T> {
    return this.#derive({ kind: 'offset', count: valueTerm(requireInteger(n, 'An offset')), child: this.relation });
  }

  /** One of each set of equal rows. */
  distinct(): Dataset<T> {
    return this.#derive({ kind: 'distinct', child: this.relation });
  }

  /** One of each set of rows that are equal in these columns, or in all. */
  dropDuplicates(...names: Several<string>): Dataset<T> {
    if (names.length === 0) return this.distinct();
    return this.#derive({ kind: 'distinct', names: requireNames(names), child: this.relation });
  }

  /** The rows of both, duplicates included, with columns matched by position. */
  union(other: Dataset<T>): Dataset<T> {
    return this.#combine('union', true, other);
  }

  /** The same as `union`. */
  unionAll(other: Dataset<T>): Dataset<T> {
    return this.union(other);
  }

  /** `union` with columns matched by name. With `allowMissingColumns`, a column that one side lacks is null there. */
  unionByName(other: Dataset<T>, allowMissingColumns = false): Dataset<T> {
    requireBoolean(allowMissingColumns, 'allowMissingColumns');
    return this.#combine('union', true, other, { allowMissingColumns });
  }

  /** The distinct rows that are in both. */
  intersect(other: Dataset<T>): Dataset<T> {
    return this.#combine('intersect', false, other);
  }

  /** The distinct rows that are not in `other`. */
  except(other: Dataset<T>): Dataset<T> {
    return this.#combine('except', false, other);
  }

  /** The rows that are in both, each as often as on the side that has it less often. */
  intersectAll(other: Dataset<T>): Dataset<T> {
    return this.#combine('intersect', true, other);
  }

  /** The rows that are left when each row of `other` has cancelled one that equals it. */
  exceptAll(other: Dataset<T>): Dataset<T> {
    return this.#combine('except', true, other);
  }

  /** Applies a function of your own in the middle of a chain. */
  transform<U>(step: (dataset: Dataset<T>) => Dataset<U>): Dataset<U> {
    if (typeof step !== 'function') throw invalidArgument('The argument of transform()', 'a function', step);
    const result = step(this);
    if (result instanceof Dataset) return result;
    throw invalidArgument('The result of the function given to transform()', 'a Dataset', result);
  }

  /** Names the Dataset for SQL and `spark.table`. It is an error if the name is taken. */
  createTempView(name: string, options?: ActionOptions): Promise<void> {
    return this.#createView(name, false, options);
  }

  /** Names the Dataset for SQL and `spark.table`, in place of any view of that name. */
  createOrReplaceTempView(name: string, options?: ActionOptions): Promise<void> {
    return this.#createView(name, true, options);
  }

  /** Names the Dataset as `global_temp.name`. It is an error if the name is taken. */
  createGlobalTempView(name: string, options?: ActionOptions): Promise<void> {
    return this.#createView(name, false, options, true);
  }

  /** Names the Dataset as `global_temp.name`, in place of any view of that name. */
  createOrReplaceGlobalTempView(name: string, options?: ActionOptions): Promise<void> {
    return this.#createView(name, true, options, true);
  }

  /** A new writer to the table with this name. */
  writeTo(table: string): DataFrameWriterV2 {
    return new DataFrameWriterV2(this, requireTableName(table));
  }

  /** The same rows, from files in the checkpoint folder and without the plan. If not `eager`, the first read writes them. */
  async checkpoint(eager = true, options?: ActionOptions): Promise<Dataset<T>> {
    const { engine, sparkContext } = this.sparkSession;
    requireBoolean(eager, 'eager');
    const query = await engine.prepare(this.relation, signalOf(options));
    return this.#derive(await checkpoint(engine, query, sparkContext.getCheckpointDir(), eager));
  }

  /** Like `checkpoint`, but kept as a cache is. That is quicker, and lasts no longer than the session. */
  async localCheckpoint(
    eager = true,
    level = StorageLevel.MEMORY_AND_DISK,
    options?: ActionOptions,
  ): Promise<Dataset<T>> {
    const { engine } = this.sparkSession;
    requireBoolean(eager, 'eager');
    const query = await engine.prepare(this.relation, signalOf(options));
    return this.#derive(await checkpointLocally(engine, query, requireStorageLevel(level), eager));
  }

  #derive<U>(relation: Relation): Dataset<U> {
    return new Dataset(this.sparkSession, { ...relation, origin: callSite() });
  }

  #groupBySets(keys: readonly Term[], sets: TermSets): RelationalGroupedDataset {
    const groups = groupsOfSets(keys, sets);
    return new RelationalGroupedDataset((aggregates) =>
      this.#derive({ kind: 'aggregate', ...groups, terms: [...keys, ...aggregates], child: this.relation }),
    );
  }

  #parse(text: string): Term {
    return parseExpression(text, this.sparkSession.engine.configuration.snapshot());
  }

  #relationOf(other: unknown): Relation {
    if (other instanceof Dataset && other.sparkSession === this.sparkSession) return other.relation;
    throw invalidArgument('The other side', 'a Dataset of the same session', other);
  }

  #sort(columns: Several<ColumnOrName>, global: boolean, method: string): Dataset<T> {
    const order = spread(columns).map((column) => toColumn(column, method).sortTerm);
    return order.length === 0 ? this : this.#derive({ kind: 'sort', order, global, child: this.relation });
  }

  #combine(
    operation: SetOperation['operation'],
    all: boolean,
    other: unknown,
    byName?: SetOperation['byName'],
  ): Dataset<T> {
    const sides = { left: this.relation, right: this.#relationOf(other) };
    return this.#derive({ kind: 'setOperation', operation, all, byName, ...sides });
  }

  async #createView(
    name: string,
    replace: boolean,
    options: ActionOptions | undefined,
    isGlobal = false,
  ): Promise<void> {
    const view = { name: parseViewName(name), query: this.relation, replace, isGlobal };
    return createView(this.sparkSession.engine, view, signalOf(options));
  }
}

/** The class of every DataFrame, for `instanceof`. */
export const DataFrame = Dataset;
