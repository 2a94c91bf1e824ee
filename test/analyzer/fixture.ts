import { expect } from 'vitest';
import { analyze } from '../../src/analyzer/analyze.js';
import { Catalog } from '../../src/catalog/catalog.js';
import { Configuration } from '../../src/config/configuration.js';
import { sparkError } from '../../src/errors/spark-error.js';
import { forEachNode } from '../../src/plan/expression-tree.js';
import { expressionsOf, inputsOf, nodesOf } from '../../src/plan/logical-tree.js';
import { printLogical } from '../../src/plan/print-logical.js';
import { parseExpression, parseSchema, parseStatement } from '../../src/sql/parse.js';
import { catalogString } from '../../src/types/type-names.js';

const defaults = new Configuration([['spark.sql.session.timeZone', 'UTC']]).snapshot();

export const local = (columns) => ({ kind: 'local', schema: parseSchema(columns, defaults), rows: [] });
export const term = (text) => (typeof text === 'string' ? parseExpression(text, defaults) : text);
export const columnOf = (source, name) => ({ ...term(name), source });
export const fn = (name, ...args) => ({ kind: 'function', name, args: args.map(term) });
export const select = (child, ...terms) => ({ kind: 'project', child, terms: terms.map(term) });
export const where = (child, condition) => ({ kind: 'filter', child, condition: term(condition) });
export const named = (child, name) => ({ kind: 'alias', child, name });
export const withColumn = (child, name, value) => ({ kind: 'withColumns', child, columns: [[name, term(value)]] });
export const join = (left, right, condition) => ({ kind: 'join', type: 'inner', left, right, condition });
export const union = (left, right, more) => ({
  kind: 'setOperation',
  operation: 'union',
  all: true,
  left,
  right,
  ...more,
});

const VIEWS = {
  t: 'a INT NOT NULL, b INT',
  u: 'a INT NOT NULL, c STRING',
  nested: 's STRUCT<x: INT, y: STRING>, m MAP<STRING, INT>, l ARRAY<STRUCT<x: INT>>',
};

/** Fails unless each id is made once, and each column is read where it exists, with its type and nullability. */
function checkPlan(root, made = new Set(), enclosing = new Map()) {
  const fail = (problem, { name, id }) => expect.unreachable(`${name}#${id} ${problem} in\n${printLogical(root)}`);
  const make = (column) => (made.has(column.id) ? fail('is made twice', column) : made.add(column.id));
  const read = (column, among) => {
    const known = among.get(column.id) ?? fail('is not in the input', column);
    if (known.type !== column.type) expect(column.type).toEqual(known.type);
    if (known.nullable !== column.nullable) fail('changes its nullability', column);
  };
  for (const node of nodesOf(root)) {
    if (['scan', 'local', 'range', 'union'].includes(node.kind)) node.output.forEach(make);
    const input = new Map(inputsOf(node).flatMap(({ output }) => output.map((column) => [column.id, column])));
    for (const expression of expressionsOf(node)) {
      forEachNode(expression, (part) => {
        if (part.kind === 'alias') make(part);
        if (part.kind === 'attribute') read(part, input);
        if (part.kind === 'outer') read(part.attribute, enclosing);
        if (part.kind === 'subquery') checkPlan(part.plan, made, input);
        if (part.kind === 'aggregate' && node.kind !== 'aggregate') fail('is outside an Aggregate', part);
      });
    }
  }
}

/** A catalog with the views `t`, `u` and `nested`. Every CSV or Parquet path holds one column `n`. */
export async function createAnalyzer(entries = {}) {
  const settings = new Configuration(Object.entries({ 'spark.sql.session.timeZone': 'UTC', ...entries })).snapshot();
  const opened = [];
  async function openTable(request) {
    const { format, paths } = request;
    if (!['csv', 'parquet'].includes(format))
      throw sparkError('DATA_SOURCE_NOT_FOUND', { provider: format, known: '' });
    opened.push(request);
    return { description: `${format} ${paths}`, schema: parseSchema('n INT', settings) };
  }
  const context = { settings, catalog: new Catalog(), openTable };
  for (const [name, columns] of Object.entries(VIEWS)) {
    context.catalog.createTemporaryView(name, await analyze(local(columns), context), false, settings);
  }
  async function plan(query) {
    const analyzed = await analyze(typeof query === 'string' ? parseStatement(query, settings).query : query, context);
    checkPlan(analyzed);
    return analyzed;
  }
  return {
    context,
    opened,
    plan,
    /** With ids counted from 1, starting at the bottom. */
    async printed(query) {
      const text = printLogical(await plan(query)).trimEnd();
      const ids = [...new Set(text.split('\n').reverse().join().match(/#\d+/g))];
      return text.replace(/#\d+/g, (id) => `#${ids.indexOf(id) + 1}`);
    },
    /** `!` marks a column that is never null. */
    async schema(query) {
      const { output } = await plan(query);
      return output
        .map(({ name, type, nullable }) => `${name} ${catalogString(type)}${nullable ? '' : '!'}`)
        .join(', ');
    },
    error: (query) =>
      plan(query).then(
        () => expect.unreachable('The query was accepted.'),
        (error) => error,
      ),
  };
}
