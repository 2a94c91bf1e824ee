import { analyze } from '../../src/analyzer/analyze.js';
import { Catalog } from '../../src/catalog/catalog.js';
import { optimize } from '../../src/optimizer/optimize.js';
import { printLogical } from '../../src/plan/print-logical.js';
import { parseSchema, parseStatement } from '../../src/sql/parse.js';
import { settingsOf } from '../support/evaluate.js';
import { inspectPlan } from './inspect-plan.js';

const key = (count) => ({ min: 1, max: count, distinct: count });

/** Tables that have a schema and statistics but no rows: a name, then columns, rows, and statistics of the columns. */
const TABLES = [
  ['t', 'a INT, b INT, s STRING', 1000],
  ['u', 'c INT, d INT', 100],
  ['v', 'e INT, f DECIMAL(5, 2), m MAP<INT, INT>', 10],
  [
    'sales',
    'item INT, shop INT, buyer INT, amount INT',
    10_000_000,
    [key(100_000), key(1000), key(1_000_000), key(50)],
  ],
  ['items', 'item_id INT, color INT', 100_000, [key(100_000), key(100)]],
  ['shops', 'shop_id INT, town INT', 1000, [key(1000), key(50)]],
  ['towns', 'town_id INT, size INT', 50, [key(50), key(10)]],
  ['buyers', 'buyer_id INT, age INT', 1_000_000, [key(1_000_000), key(100)]],
];

const settings = settingsOf();
const catalog = new Catalog();
const analyzeRelation = (relation) => analyze(relation, { settings, catalog, openTable: undefined });

for (const [name, columns, rows, statistics] of TABLES) {
  const schema = parseSchema(columns, settings);
  const known = { rows, columns: statistics ?? schema.fields.map(() => ({})) };
  const table = { description: name, schema, statistics: () => known };
  catalog.createTemporaryView(name, await analyzeRelation({ kind: 'opened', table }), false, settings);
}

export async function define(createView) {
  const { name, query } = parseStatement(createView, settings).command;
  catalog.createTemporaryView(name[0], await analyzeRelation(query), true, settings);
}

export const analyzed = (sql) => analyzeRelation(parseStatement(sql, settings).query);

/** Optimizes with every step checked. */
export function optimizeChecked(plan, excludedRules = '') {
  return optimize(plan, settingsOf({ 'spark.sql.optimizer.excludedRules': excludedRules }), inspectPlan);
}

/** The optimized plan as it is printed, without ids. */
export async function planOf(sql, excludedRules) {
  return `\n${printLogical(optimizeChecked(await analyzed(sql), excludedRules)).replace(/#\d+/g, '')}\n`;
}

/** What becomes of an expression over the table `t`. */
export async function simplified(expression, table = 't') {
  return /^Project \[(.*) AS x\]$/m.exec(await planOf(`SELECT ${expression} AS x FROM ${table}`))[1];
}
