// The catalog's commands, for SQL and for the methods alike.
import { sparkError } from '../errors/spark-error.js';
import type { Relation } from '../plan/unresolved.js';
import { parseTableName } from '../sql/parse.js';
import { requireString } from './arguments.js';
import type { Engine } from './engine.js';

/** A view's name as a method takes it: one identifier, in backticks if it needs them. */
export function parseViewName(text: string): string {
  const parts = parseTableName(requireString(text, 'The name of a view'));
  if (parts.length > 1) throw sparkError('TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS', { actualName: text });
  return parts[0];
}

export function createView(
  engine: Engine,
  { name, query, replace }: { name: string; query: Relation; replace: boolean },
  signal?: AbortSignal,
): Promise<void> {
  const context = engine.context(signal);
  return engine.order.change(async () => {
    const plan = await engine.analyze(query, context);
    signal?.throwIfAborted();
    engine.catalog.createTemporaryView(name, plan, replace, context.settings);
  });
}

/** Whether there was such a view. */
export function dropView(engine: Engine, name: string): Promise<boolean> {
  const { settings } = engine.context();
  return engine.order.change(() => engine.catalog.dropTemporaryView(name, settings));
}
