// The catalog's commands, for SQL and for the methods alike.
import { sparkError } from '../errors/spark-error.js';
import type { Relation } from '../plan/unresolved.js';
import { parseTableName } from '../sql/parse.js';
import { requireString } from './arguments.js';
import type { CallContext, Engine } from './engine.js';

/** A view's name as a method takes it: one identifier, in backticks if it needs them. */
export function parseViewName(text: string): string {
  const parts = parseTableName(requireString(text, 'The name of a view'));
  if (parts.length > 1) throw sparkError('TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS', { actualName: text });
  return parts[0];
}

interface ViewDefinition {
  readonly name: string;
  readonly query: Relation;
  readonly replace: boolean;
}

export function createView(engine: Engine, view: ViewDefinition, signal?: AbortSignal): Promise<void> {
  const context = engine.context(signal);
  return engine.order.change(() => createViewNow(engine, view, context));
}

/** Only for work that has its turn in the order of calls. As in Spark, a view's cache goes with its query. */
export async function createViewNow(
  engine: Engine,
  { name, query, replace }: ViewDefinition,
  context: CallContext,
): Promise<void> {
  const plan = await engine.analyze(query, context);
  context.signal?.throwIfAborted();
  const replaced = engine.catalog.findView(name, context.settings);
  engine.catalog.createTemporaryView(name, plan, replace, context.settings);
  if (replaced) engine.caches.remove(replaced, plan);
}

/** Whether there was such a view. */
export function dropView(engine: Engine, name: string): Promise<boolean> {
  const { settings } = engine.context();
  return engine.order.change(() => {
    const dropped = engine.catalog.findView(name, settings);
    if (dropped) engine.caches.remove(dropped);
    return engine.catalog.dropTemporaryView(name, settings);
  });
}
