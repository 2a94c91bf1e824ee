import type { Catalog, CatalogRelation } from '../catalog/catalog.js';
import { quoteRelation } from '../catalog/errors.js';
import type { Settings } from '../config/settings.js';
import { sparkError } from '../errors/spark-error.js';
import type { LogicalPlan } from '../plan/logical.js';
import type { Relation } from '../plan/unresolved.js';
import { parseQueryText } from '../sql/parse.js';
import { Bindings, type BoundRelation, keyOf, type Openers, type OpenTable, type Used } from './bindings.js';
import { requestFor, tablePlan, viewPlan } from './catalog-relations.js';
import { type Frame, planOf } from './frame.js';
import { separateSubqueries } from './fresh-ids.js';
import { rememberQualifiers } from './leaves.js';
import { resolveRelation } from './relations.js';
import type { Environment } from './scope.js';
import { settingsOf } from './stored-text.js';

export interface AnalysisContext {
  readonly settings: Settings;
  readonly catalog: Catalog;
  readonly openTable: OpenTable;
}

/** As in Spark. */
const MAX_VIEW_DEPTH = 100;

/** Each session's latest environment. It remembers what it resolved, so a DataFrame costs only its last step. */
const environments = new WeakMap<Catalog, Environment>();

function newEnvironment(settings: Settings, bindings: Bindings): Environment {
  return { settings, bindings, commonTables: new Map(), depth: 0, frames: new WeakMap(), resolve: resolveRelation };
}

function environmentFor({ settings, catalog }: AnalysisContext): Environment {
  const latest = environments.get(catalog);
  if (latest?.settings === settings) return latest;
  const environment = newEnvironment(settings, latest?.bindings ?? new Bindings(catalog));
  environments.set(catalog, environment);
  return environment;
}

/** The plans whose last step only drops or reorders columns that a query built on them still finds underneath. */
const hidingColumns = new WeakSet<LogicalPlan>();

/** The part of an analyzed plan that the plans built on it contain. */
export function withHiddenColumns(plan: LogicalPlan): LogicalPlan {
  return plan.kind === 'project' && hidingColumns.has(plan) ? plan.child : plan;
}

/** Opens each table and view once for one query, however often and however deep in views it is named. */
class CatalogOpeners implements Openers {
  readonly openTable: OpenTable;
  readonly #opened = new Map<string, Promise<BoundRelation>>();
  /** The views whose text is being read, outermost first. */
  readonly #path: string[] = [];

  constructor(private readonly context: AnalysisContext) {
    this.openTable = context.openTable;
  }

  async openRelation(record: CatalogRelation): Promise<BoundRelation> {
    const [key, viewName] = [keyOf(record), quoteRelation(record)];
    if (this.#path.includes(viewName)) throw sparkError('RECURSIVE_VIEW', { viewIdent: viewName });
    if (this.#path.length > MAX_VIEW_DEPTH)
      throw sparkError('VIEW_EXCEED_MAX_NESTED_DEPTH', { viewName: this.#path[0], maxNestedDepth: MAX_VIEW_DEPTH });
    if (!this.#opened.has(key)) this.#opened.set(key, this.#open(record));
    return this.#opened.get(key)!;
  }

  async #open(record: CatalogRelation): Promise<BoundRelation> {
    const { catalog, settings } = this.context;
    const plain = { record, columns: record.columns, uses: [] };
    if (record.kind === 'boundView') return { ...plain, plan: record.plan };
    if (record.kind === 'table')
      return { ...plain, plan: tablePlan(record, await this.openTable(requestFor(record)), settings) };
    const environment = newEnvironment(settingsOf(record.context, settings), new Bindings(catalog, record.context));
    this.#path.push(quoteRelation(record));
    try {
      const query = await resolve(parseQueryText(record.text, environment.settings), environment, this);
      const { plan, columns } = viewPlan(record, query, environment.settings);
      return { record, plan: separateSubqueries(plan), columns, uses: usedBy(environment) };
    } finally {
      this.#path.pop();
    }
  }
}

function usedBy({ bindings }: Environment): Used[] {
  return [...new Map(bindings.used?.map((used) => [keyOf(used), used])).values()];
}

async function resolve(relation: Relation, environment: Environment, openers: Openers): Promise<Frame> {
  await environment.bindings.bind(relation, environment, openers);
  return resolveRelation(relation, environment);
}

/** Binds every name of a query and types every expression. All I/O comes first; the rest is one pass from the leaves. */
export async function analyze(relation: Relation, context: AnalysisContext): Promise<LogicalPlan> {
  const frame = await resolve(relation, environmentFor(context), new CatalogOpeners(context));
  const visible = planOf(frame);
  const plan = separateSubqueries(visible);
  if (visible !== frame.plan) hidingColumns.add(plan);
  rememberQualifiers(plan, frame);
  return plan;
}

/** For a query whose text is about to be stored: its columns, and all that it names. */
export async function analyzeText(
  relation: Relation,
  context: AnalysisContext,
): Promise<{ frame: Frame; uses: Used[] }> {
  const environment = newEnvironment(context.settings, new Bindings(context.catalog, 'new'));
  const frame = await resolve(relation, environment, new CatalogOpeners(context));
  return { frame, uses: usedBy(environment) };
}

/** The columns of a view or a table as they are now, which for a view that evolves are not those of its record. */
export function openRelation(record: CatalogRelation, context: AnalysisContext): Promise<BoundRelation> {
  return new CatalogOpeners(context).openRelation(record);
}
