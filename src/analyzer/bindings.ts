import type { Catalog } from '../catalog/catalog.js';
import { locate, SparkError } from '../errors/spark-error.js';
import type { LogicalPlan } from '../plan/logical.js';
import type { Table } from '../plan/table.js';
import type { ReadRequest, Relation } from '../plan/unresolved.js';
import type { Environment } from './scope.js';
import { inputsOf, relationsIn, termsOf } from './unresolved-tree.js';

export type OpenTable = (request: ReadRequest) => Promise<Table>;

/** Where temporary views live. */
const VIEW_NAMESPACES = ['', 'session', 'system.session'];

function viewNameOf(name: readonly string[]): string | undefined {
  return VIEW_NAMESPACES.includes(name.slice(0, -1).join('.').toLowerCase()) ? name.at(-1) : undefined;
}

function requestOf(relation: Relation): ReadRequest | undefined {
  if (relation.kind === 'read') {
    const { format, paths, options, schema } = relation;
    return { format, paths, options, schema };
  }
  if (relation.kind !== 'table' || relation.name.length !== 2 || viewNameOf(relation.name)) return undefined;
  return { format: relation.name[0].toLowerCase(), paths: [relation.name[1]], options: {} };
}

function requestKey({ format, paths, options, schema }: ReadRequest): string {
  const sortedOptions = Object.entries(options).sort(([left], [right]) => (left < right ? -1 : 1));
  return JSON.stringify([format.toLowerCase(), paths, sortedOptions, schema]);
}

/** `sales.orders` was meant as a table in a database, and ``json.`a/b` `` as a file. */
function isUnknownTable(relation: Relation, error: unknown): boolean {
  const unknownFormat = error instanceof SparkError && error.condition === 'DATA_SOURCE_NOT_FOUND';
  return unknownFormat && relation.kind === 'table' && /^\w+$/.test(relation.name[1]);
}

/** The view or the files that each leaf of a session's queries reads. As in Spark, a DataFrame keeps what it once found. */
export class Bindings {
  readonly #views = new WeakMap<Relation, LogicalPlan>();
  readonly #tables = new WeakMap<Relation, Table>();
  /** So that actions which start together on one DataFrame open its files once. */
  readonly #opening = new WeakMap<Relation, Promise<Table>>();

  constructor(readonly catalog: Catalog) {}

  viewOf(relation: Relation): LogicalPlan | undefined {
    return this.#views.get(relation);
  }

  tableOf(relation: Relation): Table | undefined {
    return this.#tables.get(relation);
  }

  /** Views are bound before the first wait, so no later catalog command can come between. */
  async bind(root: Relation, { settings, frames }: Environment, openTable: OpenTable): Promise<void> {
    const reached = new Set([root]);
    for (const relation of reached) {
      if (frames.has(relation)) continue;
      for (const next of [...inputsOf(relation), ...relationsIn(termsOf(relation))]) reached.add(next);
      const name = relation.kind === 'table' && !this.#views.has(relation) ? viewNameOf(relation.name) : undefined;
      const view = name === undefined ? undefined : this.catalog.findView(name, settings);
      if (view) this.#views.set(relation, view);
    }
    const opened = new Map<string, Promise<Table>>();
    for (const relation of reached) {
      const request = requestOf(relation);
      if (!request || this.#tables.has(relation)) continue;
      const key = requestKey(request);
      const open = (): Promise<Table> => openTable(request);
      // Another action's failure may be its own, as when it was cancelled.
      const table = this.#opening.get(relation)?.catch(open) ?? opened.get(key) ?? open();
      opened.set(key, table);
      await this.#adopt(relation, table);
    }
  }

  async #adopt(relation: Relation, table: Promise<Table>): Promise<void> {
    this.#opening.set(relation, table);
    try {
      this.#tables.set(relation, await table);
    } catch (error) {
      this.#opening.delete(relation);
      if (!isUnknownTable(relation, error)) throw locate(error, relation.origin);
    }
  }
}
