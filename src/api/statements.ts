import { tableNotFound } from '../catalog/catalog.js';
import type { Configuration } from '../config/configuration.js';
import type { Relation, Statement } from '../plan/unresolved.js';
import { STRING, structField, structType } from '../types/data-type.js';
import { runCacheStatement } from './caching/commands.js';
import type { Engine } from './engine.js';
import { explainText } from './explain.js';
import { createView, dropView } from './views.js';

const NO_RESULT: Relation = { kind: 'local', schema: structType([]), rows: [] };
const SETTING_SCHEMA = structType([structField('key', STRING, false), structField('value', STRING, false)]);
const PLAN_SCHEMA = structType([structField('plan', STRING)]);

/** Runs a command, or binds a query. Each takes its place in the order of calls before it first waits. */
export async function runStatement(engine: Engine, statement: Statement, signal?: AbortSignal): Promise<Relation> {
  switch (statement.kind) {
    case 'query':
      return { kind: 'analyzed', plan: (await engine.prepare(statement.query, signal)).plan };
    case 'explain': {
      const text = explainText(statement.query, await engine.prepare(statement.query, signal), statement.mode);
      return { kind: 'local', schema: PLAN_SCHEMA, rows: [[text]] };
    }
    case 'createTemporaryView':
      await createView(engine, statement, signal);
      return NO_RESULT;
    case 'dropView': {
      const { name, ifExists, origin } = statement;
      if ((name.length === 1 && (await dropView(engine, name[0]))) || ifExists) return NO_RESULT;
      throw tableNotFound(name, engine.catalog.viewNames(), origin);
    }
    case 'cacheTable':
    case 'uncacheTable':
    case 'clearCache':
      await runCacheStatement(engine, statement, signal);
      return NO_RESULT;
    case 'set':
      return { kind: 'local', schema: SETTING_SCHEMA, rows: set(engine.configuration, statement.key, statement.value) };
    case 'reset':
      engine.configuration.reset(statement.key);
      return NO_RESULT;
  }
}

function set(configuration: Configuration, key: string | undefined, value: string | undefined): string[][] {
  if (key === undefined) return [...configuration.entries()].sort(([left], [right]) => (left < right ? -1 : 1));
  if (value !== undefined) configuration.set(key, value);
  return [[key, configuration.get(key) ?? '<undefined>']];
}
