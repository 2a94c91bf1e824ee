import { GLOBAL_TEMPORARY } from '../catalog/catalog.js';
import { CATALOG_NAME } from '../catalog/metastore.js';
import type { Command, Name, Properties } from '../plan/commands.js';
import { StorageLevel } from '../rdd/storage-level.js';
import {
  type Named,
  type OptionValue,
  requireBoolean,
  requireEntries,
  requireOptionText,
  requireString,
} from './arguments.js';
import { cache, clearCache, levelOf, requireStorageLevel, tableNamed, uncache, withPlan } from './caching/commands.js';
import {
  type ColumnDescription,
  type DatabaseDescription,
  describeRelation,
  type FunctionDescription,
  type TableDescription,
} from './catalog-entries.js';
import type { CommandContext } from './commands/context.js';
import type * as Listings from './commands/listings.js';
import type { StructType } from './data-types.js';
import type { DataFrame } from './dataset.js';
import type { Engine } from './engine.js';
import { requireSchema } from './schema-argument.js';
import type { SparkSession } from './session.js';
import { execute } from './statements.js';
import { dropView, requireTableName } from './views.js';
import { absoluteLocation } from './warehouse.js';

/** The arguments of `createTable`, by name. */
export interface NewTable {
  /** Where its files are. Without it the table is managed. */
  readonly path?: string;
  /** The file format: `spark.sql.sources.default` by default. */
  readonly source?: string;
  /** Taken from the files by default. */
  readonly schema?: StructType | string;
  readonly description?: string;
  readonly options?: Named<OptionValue>;
}

/** `name`, or `database` and `name` apart. */
function nameOf(first: string, second?: string): Name {
  return second === undefined
    ? requireTableName(first)
    : [requireString(first, 'The name of a database'), requireString(second, 'The name')];
}

const optionalName = (name: string | undefined): Name | undefined => (name === undefined ? undefined : nameOf(name));
const optionalText = (text: string | undefined): string | undefined =>
  text === undefined ? undefined : requireString(text, 'The text');

function textsOf(named: Named<OptionValue>): Properties {
  return Object.fromEntries(
    requireEntries(named, 'The options or properties').map(([key, value]) => [key, requireOptionText(value, key)]),
  );
}

/**
 * The databases, tables, views and functions. Names are written as in SQL, and patterns as in `SHOW TABLES`. Calls take
 * effect in their order, awaited or not.
 */
export class Catalog {
  readonly #session: SparkSession;
  readonly #engine: Engine;

  /** @internal */
  constructor(session: SparkSession) {
    this.#session = session;
    this.#engine = session.engine;
  }

  /** Always `spark_catalog`. */
  async currentCatalog(): Promise<string> {
    return CATALOG_NAME;
  }

  async setCurrentCatalog(name: string): Promise<void> {
    return this.#run({ kind: 'useCatalog', name: nameOf(name) });
  }

  async listCatalogs(pattern?: string): Promise<{ name: string; description: null }[]> {
    return this.#ask((_, { matcherOf }) =>
      matcherOf(optionalText(pattern))(CATALOG_NAME) ? [{ name: CATALOG_NAME, description: null }] : [],
    );
  }

  /** Where names without a database are looked for. */
  async currentDatabase(): Promise<string> {
    return this.#ask(({ catalog }) => catalog.currentDatabase);
  }

  async setCurrentDatabase(name: string): Promise<void> {
    return this.#run({ kind: 'use', name: nameOf(name) });
  }

  async listDatabases(pattern?: string): Promise<DatabaseDescription[]> {
    return this.#ask(async (context, lists) =>
      (await lists.listDatabases(context, optionalText(pattern))).map(lists.databaseEntry),
    );
  }

  async getDatabase(name: string): Promise<DatabaseDescription> {
    return this.#ask(async (context, lists) =>
      lists.databaseEntry(await context.database(context.databaseName(nameOf(name)))),
    );
  }

  async databaseExists(name: string): Promise<boolean> {
    return this.#ask(async (context) => !!(await context.metastore.getDatabase(context.databaseName(nameOf(name)))));
  }

  async createDatabase(name: string, ifNotExists = false, properties: Named<string> = {}): Promise<void> {
    return this.#run({
      kind: 'createDatabase',
      name: nameOf(name),
      ifNotExists: requireBoolean(ifNotExists, 'ifNotExists'),
      properties: textsOf(properties),
    });
  }

  /** With `cascade` its tables go too, and the files of those that are managed. */
  async dropDatabase(name: string, ifExists = false, cascade = false): Promise<void> {
    return this.#run({
      kind: 'dropDatabase',
      name: nameOf(name),
      ifExists: requireBoolean(ifExists, 'ifExists'),
      cascade: requireBoolean(cascade, 'cascade'),
    });
  }

  /** The tables and views of a database, then the session's temporary views. */
  async listTables(database?: string, pattern?: string): Promise<TableDescription[]> {
    return this.#ask(async (context, lists) =>
      (await lists.listRelations(context, optionalName(database), optionalText(pattern))).map(describeRelation),
    );
  }

  async listViews(database?: string, pattern?: string): Promise<TableDescription[]> {
    return (await this.listTables(database, pattern)).filter(
      ({ tableType }) => tableType === 'VIEW' || tableType === 'TEMPORARY',
    );
  }

  getTable(name: string): Promise<TableDescription>;
  getTable(database: string, name: string): Promise<TableDescription>;
  async getTable(first: string, second?: string): Promise<TableDescription> {
    return this.#ask(async (context) => describeRelation(await context.relation(nameOf(first, second))));
  }

  /** Whether there is such a table or view. */
  tableExists(name: string): Promise<boolean>;
  tableExists(database: string, name: string): Promise<boolean>;
  async tableExists(first: string, second?: string): Promise<boolean> {
    return this.#ask(async ({ catalog, settings }) => !!(await catalog.findRelation(nameOf(first, second), settings)));
  }

  listColumns(table: string): Promise<ColumnDescription[]>;
  listColumns(database: string, table: string): Promise<ColumnDescription[]>;
  async listColumns(first: string, second?: string): Promise<ColumnDescription[]> {
    return this.#ask((context, lists) => lists.columnEntries(context, nameOf(first, second)));
  }

  /** Each as its folder: `year=2024/month=6`. */
  async listPartitions(table: string): Promise<{ partition: string }[]> {
    return this.#ask(async (context, lists) =>
      (await lists.partitionNames(context, { name: nameOf(table) })).map((partition) => ({ partition })),
    );
  }

  async getTableProperties(table: string): Promise<Map<string, string>> {
    return this.#ask(async (context, lists) => lists.propertiesOf(await context.relation(nameOf(table))));
  }

  /** What `SHOW CREATE TABLE` gives. */
  async getCreateTableString(table: string, asSerde = false): Promise<string> {
    return this.#ask((context, lists) => lists.createStatement(context, { name: nameOf(table), asSerde }));
  }

  /** Makes a table of the files at a path, or an empty one from a schema. */
  createTable(name: string, path: string, source?: string): Promise<DataFrame>;
  createTable(name: string, table: NewTable): Promise<DataFrame>;
  async createTable(name: string, given: string | NewTable, format?: string): Promise<DataFrame> {
    const {
      path,
      source,
      schema,
      description,
      options = {},
    }: NewTable = typeof given === 'object' ? given : { path: requireString(given, 'The path'), source: format };
    const { path: pathOption, ...others } = textsOf(options);
    await this.#run({
      kind: 'createTable',
      name: nameOf(name),
      ifExists: 'fail',
      columns: schema === undefined ? undefined : requireSchema(schema, this.#engine.context().settings).fields,
      provider: optionalText(source),
      options: others,
      location: absoluteLocation(optionalText(path) ?? pathOption),
      partitionBy: [],
      comment: optionalText(description),
      properties: {},
    });
    return this.#session.table(name);
  }

  /** The files of a managed table go with it. */
  async dropTable(name: string, ifExists = false): Promise<void> {
    return this.#run({ kind: 'dropTable', name: nameOf(name), ifExists: requireBoolean(ifExists, 'ifExists') });
  }

  async dropView(name: string, ifExists = false): Promise<void> {
    return this.#run({ kind: 'dropView', name: nameOf(name), ifExists: requireBoolean(ifExists, 'ifExists') });
  }

  /** Deletes the rows of a managed table. */
  async truncateTable(name: string): Promise<void> {
    return this.#run({ kind: 'truncate', name: nameOf(name) });
  }

  /** Notes the table's size, and unless `noScan` its number of rows, for `DESCRIBE EXTENDED`. */
  async analyzeTable(name: string, noScan = false): Promise<void> {
    return this.#run({ kind: 'analyze', name: nameOf(name), scans: !requireBoolean(noScan, 'noScan') });
  }

  /** Only checks that the table is partitioned, since every query finds the partitions that are there. */
  async recoverPartitions(name: string): Promise<void> {
    return this.#run({ kind: 'repair', name: nameOf(name) });
  }

  /** Drops the view with this name, as `listTables` gives it, and tells whether there was one. */
  async dropTempView(name: string): Promise<boolean> {
    return dropView(this.#engine, requireString(name, 'The name of a view'));
  }

  /** The same for a view in `global_temp`. */
  async dropGlobalTempView(name: string): Promise<boolean> {
    return dropView(this.#engine, requireString(name, 'The name of a view'), GLOBAL_TEMPORARY);
  }

  /** The built-in and temporary functions, and those of a database. */
  async listFunctions(database?: string, pattern?: string): Promise<FunctionDescription[]> {
    return this.#ask(async (context, lists) =>
      (
        await lists.listFunctions(context, {
          database: optionalName(database),
          pattern: optionalText(pattern),
          scope: 'ALL',
        })
      ).map(lists.functionEntry),
    );
  }

  getFunction(name: string): Promise<FunctionDescription>;
  getFunction(database: string, name: string): Promise<FunctionDescription>;
  async getFunction(first: string, second?: string): Promise<FunctionDescription> {
    return this.#ask(async (context, lists) =>
      lists.functionEntry(await lists.requireAnyFunction(context, nameOf(first, second))),
    );
  }

  functionExists(name: string): Promise<boolean>;
  functionExists(database: string, name: string): Promise<boolean>;
  async functionExists(first: string, second?: string): Promise<boolean> {
    return this.#ask(async (context, lists) => !!(await lists.findAnyFunction(context, nameOf(first, second))));
  }

  /** Keeps the table's rows once a query has read them. */
  async cacheTable(name: string, storageLevel = StorageLevel.MEMORY_AND_DISK): Promise<void> {
    await cache(this.#engine, tableNamed(name), requireStorageLevel(storageLevel));
  }

  async uncacheTable(name: string): Promise<void> {
    await uncache(this.#engine, tableNamed(name));
  }

  async isCached(name: string): Promise<boolean> {
    return (await levelOf(this.#engine, tableNamed(name))) !== StorageLevel.NONE;
  }

  /** Uncaches every table and Dataset. */
  async clearCache(): Promise<void> {
    await clearCache(this.#engine);
  }

  /** Has all that is cached from the table computed again when it is next read. */
  async refreshTable(name: string): Promise<void> {
    await withPlan(this.#engine, tableNamed(name), (plan) => this.#engine.caches.refresh(plan));
  }

  /** The same for all that is cached from the file, or from files in the folder. */
  async refreshByPath(path: string): Promise<void> {
    this.#engine.requireRunning();
    await this.#engine.order.change(() => this.#engine.caches.refreshPath(requireString(path, 'The path')));
  }

  async #run(command: Command): Promise<void> {
    await execute(this.#engine, command);
  }

  #ask<T>(question: (context: CommandContext, lists: typeof Listings) => T | Promise<T>): Promise<T> {
    return this.#engine.command(async (context) => question(context, await import('./commands/listings.js')));
  }
}
