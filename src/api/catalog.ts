import { parseTableName } from '../sql/parse.js';
import { requireString } from './arguments.js';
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
    const names = await this.#engine.order.read(() => this.#engine.catalog.viewNames());
    return names.map((name) => ({ name, tableType: 'TEMPORARY', isTemporary: true }));
  }

  /** Whether there is a view with this name, written as in SQL. */
  async tableExists(name: string): Promise<boolean> {
    const { settings } = this.#engine.context();
    const parts = parseTableName(requireString(name, 'The name of a table'));
    return this.#engine.order.read(() => parts.length === 1 && !!this.#engine.catalog.findView(parts[0], settings));
  }

  /** Drops the view with this name, as `listTables` gives it, and tells whether there was one. */
  async dropTempView(name: string): Promise<boolean> {
    return dropView(this.#engine, requireString(name, 'The name of a view'));
  }
}
