import type { StructType as EngineStruct } from '../types/data-type.js';
import { invalidArgument, requireString, type Several, spread } from './arguments.js';
import { callSite } from './call-site.js';
import { StructType } from './data-types.js';
import { type DataFrame, Dataset } from './dataset.js';
import { requirePath } from './paths.js';
import { requireSchema } from './schema-argument.js';
import type { SparkSession } from './session.js';
import { TakesOptions } from './takes-options.js';

/** Describes files to read. Nothing is opened until an action needs the schema or the rows. */
export class DataFrameReader extends TakesOptions {
  readonly #session: SparkSession;
  #format = 'parquet';
  #schema: EngineStruct | undefined;

  /** @internal */
  constructor(session: SparkSession) {
    super();
    this.#session = session;
  }

  /** The name of a file format: `parquet` by default. */
  format(source: string): this {
    this.#format = requireString(source, 'The format');
    return this;
  }

  /** The columns, as a type or as text such as `id BIGINT, name STRING`, so that they need not be inferred. */
  schema(schema: StructType | string): this {
    this.#schema = requireSchema(schema, this.#session.engine.configuration.snapshot());
    return this;
  }

  /** Reads files, folders or globs in the chosen format. The option `path` adds one. */
  load(...paths: Several<string | URL>): DataFrame {
    const { path, ...options } = this.givenOptions();
    const all = [...(path === undefined ? [] : [path]), ...spread(paths).map(requirePath)];
    if (all.length === 0) throw invalidArgument('What to read', 'at least one path', paths);
    const request = { format: this.#format, paths: all, options, schema: this.#schema };
    return new Dataset(this.#session, { kind: 'read', ...request, origin: callSite() });
  }

  /** Reads CSV files. */
  csv(...paths: Several<string | URL>): DataFrame {
    return this.format('csv').load(...paths);
  }

  /** Reads JSON files, by default with a record on each line. */
  json(...paths: Several<string | URL>): DataFrame {
    return this.format('json').load(...paths);
  }

  /** Reads ORC files. */
  orc(...paths: Several<string | URL>): DataFrame {
    return this.format('orc').load(...paths);
  }

  /** Reads Parquet files. */
  parquet(...paths: Several<string | URL>): DataFrame {
    return this.format('parquet').load(...paths);
  }

  /** Reads text files, a row for each line, into the column `value`. */
  text(...paths: Several<string | URL>): DataFrame {
    return this.format('text').load(...paths);
  }

  /** Reads XML files, a row for each element that the option `rowTag` names. */
  xml(...paths: Several<string | URL>): DataFrame {
    return this.format('xml').load(...paths);
  }

  /** The same as `spark.table`. */
  table(name: string): DataFrame {
    if (this.#schema) throw invalidArgument('The schema given for a table', 'left out', new StructType(this.#schema));
    return this.#session.table(name);
  }
}
