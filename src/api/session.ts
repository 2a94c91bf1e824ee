import type { Table as ArrowTable } from 'apache-arrow';
import { Configuration } from '../config/configuration.js';
import type { Term } from '../plan/unresolved.js';
import { SparkContext } from '../rdd/context.js';
import { isArrowTable, tableOfArrow } from '../sources/arrow/arrow-table.js';
import { parseTableName } from '../sql/parse.js';
import { setActiveConfiguration } from './active-settings.js';
import {
  type ActionOptions,
  invalidArgument,
  type Named,
  requireEntries,
  requireInteger,
  requireLong,
  requireString,
  signalOf,
} from './arguments.js';
import { callSite } from './call-site.js';
import { Catalog } from './catalog.js';
import { type ColumnOrLiteral, valueTerm } from './column.js';
import type { StructType } from './data-types.js';
import { type DataFrame, Dataset } from './dataset.js';
import { mayReadVariables, parseInSession, substituteSettings } from './dynamic-sql.js';
import { Engine } from './engine.js';
import { DataFrameReader, requireSchema } from './reader.js';
import { RuntimeConfig } from './runtime-config.js';
import { SparkSessionBuilder } from './session-builder.js';
import { runStatement } from './statements.js';
import { rowsToEngine } from './values/to-engine.js';

/** The values of a statement's parameters: an array for `?`, or names for `:name`. */
export type SqlParameters = readonly ColumnOrLiteral[] | Named<ColumnOrLiteral>;

/** The way into flintframe: it reads data, runs SQL, and owns the workers and their memory. */
export class SparkSession {
  static #active: SparkSession | undefined;

  /** The session's settings. */
  readonly conf: RuntimeConfig;
  /** The databases, tables, views and functions. */
  readonly catalog: Catalog;
  readonly #engine: Engine;
  #sparkContext: SparkContext | undefined;

  private constructor(configuration: Configuration) {
    this.#engine = new Engine(configuration);
    this.conf = new RuntimeConfig(configuration);
    this.catalog = new Catalog(this);
  }

  /** Starts the description of a session. End it with `getOrCreate()`. */
  static builder(): SparkSessionBuilder {
    return new SparkSessionBuilder((entries, reuse) => {
      const active = SparkSession.#active;
      if (active && reuse) return active.#reconfigure(entries);
      const session = new SparkSession(new Configuration(entries));
      if (!active) SparkSession.#activate(session);
      return session;
    });
  }

  /** The session that `getOrCreate()` would give, if one is running. */
  static getActiveSession(): SparkSession | undefined {
    return SparkSession.#active;
  }

  static #activate(session: SparkSession | undefined): void {
    SparkSession.#active = session;
    setActiveConfiguration(session?.engine.configuration);
  }

  /** @internal */
  get engine(): Engine {
    return this.#engine;
  }

  /** Makes RDDs, broadcasts and accumulators. */
  get sparkContext(): SparkContext {
    return (this.#sparkContext ??= new SparkContext(this.#engine));
  }

  /** A new reader of files. */
  get read(): DataFrameReader {
    return new DataFrameReader(this);
  }

  /**
   * Runs one statement. A command takes effect at once. A query has its names bound now, and runs with each action.
   * Parameters are values, never SQL text.
   */
  async sql(sqlText: string, parameters?: SqlParameters, options?: ActionOptions): Promise<DataFrame> {
    const engine = this.#engine;
    const { signal } = engine.context(signalOf(options));
    const text = substituteSettings(requireString(sqlText, 'The SQL text'), engine.configuration);
    const values = parameterTerms(parameters);
    const run = async (): Promise<DataFrame> => {
      const statement = parseInSession(engine, text, values);
      const relation = await runStatement(engine, statement, signal);
      return new Dataset(this, relation, statement.kind === 'query' ? statement.query : relation);
    };
    return mayReadVariables(text) ? engine.order.defer(run) : run();
  }

  /** The table or view with this name. */
  table(name: string): DataFrame {
    const parts = parseTableName(requireString(name, 'The name of a table'));
    return new Dataset(this, { kind: 'table', name: parts, origin: callSite() });
  }

  /** One `BIGINT` column, `id`, from `start` (or 0) up to but not including `end`. */
  range(end: number | bigint): DataFrame;
  range(start: number | bigint, end: number | bigint, step?: number | bigint, numPartitions?: number): DataFrame;
  range(first: number | bigint, end?: number | bigint, step: number | bigint = 1, numPartitions?: number): DataFrame {
    const bounds = end === undefined ? [0, first, step] : [first, end, step];
    const args = bounds.map((bound) => valueTerm(requireLong(bound, 'An argument of range()')));
    if (Number(step) === 0) throw invalidArgument('The step of range()', 'above or below zero', step);
    if (numPartitions !== undefined) args.push(valueTerm(requireInteger(numPartitions, 'The number of partitions', 1)));
    return new Dataset(this, { kind: 'tableFunction', name: 'range', args, origin: callSite() });
  }

  /** A DataFrame over an apache-arrow `Table`, which must not change afterwards. */
  createDataFrame(table: ArrowTable): DataFrame;
  /** A DataFrame of local rows. Arrays and `Row`s give their fields by position, other objects by name. */
  createDataFrame(rows: Iterable<object>, schema: StructType | string): DataFrame;
  createDataFrame(data: ArrowTable | Iterable<object>, schema?: StructType | string): DataFrame {
    if (isArrowTable(data)) {
      if (schema !== undefined) throw invalidArgument('The schema of an Arrow table', 'left out', schema);
      return new Dataset(this, { kind: 'opened', table: tableOfArrow(data) });
    }
    if (typeof data !== 'object' || !data?.[Symbol.iterator]) {
      throw invalidArgument('The data of createDataFrame()', 'an array of rows or an Arrow Table', data);
    }
    const struct = requireSchema(schema, this.#engine.configuration.snapshot());
    return new Dataset(this, { kind: 'local', schema: struct, rows: rowsToEngine(data, struct) });
  }

  /** Cancels what is running, and gives back the workers and the memory. A script that never calls it still exits. */
  stop(): Promise<void> {
    if (SparkSession.#active === this) SparkSession.#activate(undefined);
    return this.#engine.stop();
  }

  /** As in Spark, what is fixed at the start stays as it is, with a warning. */
  #reconfigure(entries: ReadonlyMap<string, string>): this {
    const { configuration } = this.#engine;
    for (const [key, text] of entries) {
      if (!configuration.isStatic(key)) configuration.set(key, text);
      else if (configuration.get(key) !== text) {
        process.emitWarning(`The running session keeps its "${key}". Stop it first, or use create().`);
      }
    }
    return this;
  }
}

function parameterTerms(parameters: SqlParameters | undefined): Term[] | Map<string, Term> | undefined {
  if (parameters === undefined) return undefined;
  if (Array.isArray(parameters)) return Array.from(parameters, (value, i) => parameterTerm(value, `at index ${i}`));
  const entries = requireEntries(parameters as Named<ColumnOrLiteral>, 'Parameters that are not in an array');
  return new Map(entries.map(([name, value]) => [name, parameterTerm(value, `:${name}`)]));
}

function parameterTerm(value: unknown, place: string): Term {
  if (value === undefined) throw invalidArgument(`The parameter ${place}`, 'a value or null', value);
  return valueTerm(value);
}
