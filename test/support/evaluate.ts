import { batchOf, readValues } from '../../src/columns/values.js';
import { Configuration } from '../../src/config/configuration.js';
import { createEvaluator, findFunction } from '../../src/functions/registry.js';
import { boundColumn } from '../../src/plan/expression.js';
import { withWorkspace } from './workspace.js';

export function settingsOf(entries = {}) {
  return new Configuration(Object.entries({ 'spark.sql.session.timeZone': 'UTC', ...entries })).snapshot();
}

/** A call as the analyzer would resolve it. */
export function resolveCall(name, args, settings = {}) {
  return findFunction(name).resolve(args, {
    settings: settingsOf(settings),
    text: name,
    constantValue: ({ value }) => value,
  });
}

export const columnsOf = (types) => types.map((type, index) => boundColumn(index, type));

/** The value of a bound expression for each row. */
export function evaluate(expression, types, rows) {
  return withWorkspace((workspace) => {
    const batch = batchOf(types, rows, workspace.arena);
    const [column] = createEvaluator(workspace).columns([expression], types.length)(batch);
    return readValues(column, rows.length, workspace.heap);
  });
}
