import type { Catalog } from '../catalog/catalog.js';
import type { Settings } from '../config/settings.js';
import type { LogicalPlan } from '../plan/logical.js';
import type { Relation } from '../plan/unresolved.js';
import { Bindings, type OpenTable } from './bindings.js';
import { planOf } from './frame.js';
import { separateSubqueries } from './fresh-ids.js';
import { rememberQualifiers } from './leaves.js';
import { resolveRelation } from './relations.js';
import type { Environment } from './scope.js';

interface AnalysisContext {
  readonly settings: Settings;
  readonly catalog: Catalog;
  readonly openTable: OpenTable;
}

/** Each session's latest environment. It remembers what it resolved, so a DataFrame costs only its last step. */
const environments = new WeakMap<Catalog, Environment>();

function environmentFor({ settings, catalog }: AnalysisContext): Environment {
  const latest = environments.get(catalog);
  if (latest?.settings === settings) return latest;
  const environment: Environment = {
    settings,
    bindings: latest?.bindings ?? new Bindings(catalog),
    commonTables: new Map(),
    depth: 0,
    frames: new WeakMap(),
    resolve: resolveRelation,
  };
  environments.set(catalog, environment);
  return environment;
}

/** The plans whose last step only drops or reorders columns that a query built on them still finds underneath. */
const hidingColumns = new WeakSet<LogicalPlan>();

/** The part of an analyzed plan that the plans built on it contain. */
export function withHiddenColumns(plan: LogicalPlan): LogicalPlan {
  return plan.kind === 'project' && hidingColumns.has(plan) ? plan.child : plan;
}

/** Binds every name of a query and types every expression. All I/O comes first; the rest is one pass from the leaves. */
export async function analyze(relation: Relation, context: AnalysisContext): Promise<LogicalPlan> {
  const environment = environmentFor(context);
  await environment.bindings.bind(relation, environment, context.openTable);
  const frame = resolveRelation(relation, environment);
  const visible = planOf(frame);
  const plan = separateSubqueries(visible);
  if (visible !== frame.plan) hidingColumns.add(plan);
  rememberQualifiers(plan, frame);
  return plan;
}
