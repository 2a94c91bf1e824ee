import { StorageLevel } from '../rdd/storage-level.js';
import { parseTableName } from '../sql/parse.js';
import { requireString } from './arguments.js';
import { cache, clearCache, levelOf, requireStorageLevel, tableNamed, uncache, withPlan } from './caching/commands.js';
import type { Engine } from './engine.js';
import { dropView } from './views.js';

/** One entry of `listTables`. */
export interface TableDescription {
  readonly name: string;
  readonly tableType: string;
  readonly isTemporary: boolean;
}

/** A session's temporary views. Calls take effect in their order, awaited or not. */
export class Catalog {
  readonly #engine: Engine;

  /** @internal */
  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** The views, by name. */
  async listTables(): Promise<TableDescription[]> {
    this.#engine.requireRunning();
    const names = await this.#engine.order.read(() => this.#engine.catalog.relationNames());
    return names.map((name) => ({ name, tableType: 'TEMPORARY', isTemporary: true }));
  }

  /** Whether there is a view with this name, written as in SQL. */
  async tableExists(name: string): Promise<boolean> {
    const { settings } = this.#engine.context();
    const parts = parseTableName(requireString(name, 'The name of a table'));
    return this.#engine.order.read(async () => !!(await this.#engine.catalog.findRelation(parts, settings)));
  }

  /** Drops the view with this name, as `listTables` gives it, and tells whether there was one. */
  async dropTempView(name: string): Promise<boolean> {
    return dropView(this.#engine, requireString(name, 'The name of a view'));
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
}
