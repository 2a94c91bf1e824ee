// Tables, views, the queries named by WITH, and rows from the driver.
import { foldName, tableNotFound } from '../catalog/catalog.js';
import { unsupported } from '../errors/spark-error.js';
import { type Attribute, newAttribute } from '../plan/expression.js';
import { local, type LogicalPlan, scan } from '../plan/logical.js';
import type { Table } from '../plan/table.js';
import type { StructType } from '../types/data-type.js';
import { columnOf, type Frame, frameOf, planOf } from './frame.js';
import { withFreshIds } from './fresh-ids.js';
import { outerAttributes } from './references.js';
import { type Environment, nestedEnvironment, type RelationOf } from './scope.js';

/** Lets the DataFrame of `SELECT * FROM t` know its columns as `t.a`, though it holds only the plan. */
const qualifiers = new WeakMap<LogicalPlan, readonly (string | undefined)[]>();

export function rememberQualifiers(plan: LogicalPlan, { columns }: Frame): void {
  qualifiers.set(
    plan,
    columns.map(({ qualifier }) => qualifier),
  );
}

export function resolveAnalyzed({ plan: original }: RelationOf<'analyzed'>): Frame {
  const plan = withFreshIds(original);
  const known = qualifiers.get(original);
  return { plan, columns: plan.output.map((attribute, index) => columnOf(attribute, known?.[index])), hidden: [] };
}

function attributesFor({ fields }: StructType): Attribute[] {
  return fields.map(({ name, dataType, nullable }) => newAttribute(name, dataType, nullable));
}

export function resolveLocal({ schema, rows }: RelationOf<'local'>): Frame {
  return frameOf(local(rows, attributesFor(schema)));
}

export function scanOf(table: Table): Frame {
  return frameOf(scan(table, [...table.schema.fields.keys()], attributesFor(table.schema)));
}

export function resolveTable(relation: RelationOf<'table' | 'read'>, environment: Environment): Frame {
  const { bindings, commonTables, settings } = environment;
  const table = bindings.tableOf(relation);
  if (table) return scanOf(table);
  const name = relation.kind === 'table' ? relation.name : relation.paths;
  const common = name.length === 1 ? commonTables.get(foldName(name[0], settings)) : undefined;
  if (common && common.outer !== environment.outer && outerAttributes(common.plan).length > 0) {
    throw unsupported('a WITH query that refers to the enclosing query and is used in a deeper subquery');
  }
  const plan = common?.plan ?? bindings.viewOf(relation);
  if (plan) return frameOf(withFreshIds(plan), name.at(-1));
  const commonNames = [...commonTables.values()].map((known) => known.name);
  throw tableNotFound(name, [...commonNames, ...bindings.catalog.viewNames()]);
}

/** Each definition sees the ones before it. */
export function resolveWith({ definitions, child }: RelationOf<'with'>, parent: Environment): Frame {
  const commonTables = new Map(parent.commonTables);
  const environment = nestedEnvironment(parent, { commonTables });
  for (const { name, query } of definitions) {
    const plan = planOf(environment.resolve(query, environment));
    commonTables.set(foldName(name, parent.settings), { name, plan, outer: parent.outer });
  }
  return environment.resolve(child, environment);
}
