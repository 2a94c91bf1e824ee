// Random SQL queries, each with the plain JavaScript that answers it: `{ sql, rows(outerRow) }`.
import fc from 'fast-check';
import {
  anyType,
  both,
  column,
  columnNamed,
  comparison,
  condition,
  constant,
  LITERALS,
  value,
} from './random-expressions.js';

/** Choices come from a list of numbers, and 0 is always the simplest, so shrinking the list shrinks the query. */
function diceOf(numbers) {
  let [next, names] = [0, 0];
  const below = (count) => (numbers[next++] ?? 0) % count;
  const pick = (options) => options[below(options.length)];
  return {
    below,
    pick,
    oneIn: (count) => below(count) === count - 1,
    run: (makers) => pick(makers.filter(Boolean))(),
    name: () => `r${++names}`,
  };
}

const TABLES = [
  { name: 'ints', types: ['INT', 'INT', 'STRING'] },
  { name: 'longs', types: ['BIGINT', 'INT', 'STRING'] },
  { name: 'shorts', types: ['INT', 'SMALLINT', 'STRING'] },
];
const COLUMN_TYPES = ['number', 'number', 'text'];

const cell = (type) => fc.constantFrom(...LITERALS[type], null);
const tableRows = fc.array(fc.tuple(...COLUMN_TYPES.map(cell)), { minLength: 1, maxLength: 6 });

function viewOf({ name, types }, rows) {
  const write = (row) => row.map((item, i) => `CAST(${constant(item, COLUMN_TYPES[i]).sql} AS ${types[i]})`);
  const values = rows.map((row) => `(${write(row).join(', ')})`).join(', ');
  return `CREATE OR REPLACE TEMPORARY VIEW ${name} AS SELECT * FROM VALUES ${values} AS t(c0, c1, c2)`;
}

/** `{ views, sql, expected }`: statements that make the tables, a query, and its rows in no particular order. */
export const queryCases = fc
  .tuple(fc.tuple(...TABLES.map(() => tableRows)), fc.array(fc.noBias(fc.nat(839)), { maxLength: 250, size: 'max' }))
  .map(([data, numbers]) => {
    const { sql, rows } = query({ dice: diceOf(numbers), data, outer: [], depth: 3 }, {});
    return { views: TABLES.map((table, i) => viewOf(table, data[i])), sql, expected: rows({}) };
  });

const listOf = (parts) => parts.map(({ sql }) => sql).join(', ');
const deeper = (context) => ({ ...context, depth: context.depth - 1 });
const distinct = (rows) => [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];

function scopeOf(context, columns, readable = columns) {
  const subquery = (options) => query({ ...deeper(context), outer: readable }, options);
  return { columns, outer: context.outer, subquery: context.depth > 0 ? subquery : undefined };
}

// A source is what follows FROM: `{ sql, columns, rows(outerRow) }`, whose rows are objects.
function named(dice, sql, types, rowsOf) {
  const name = dice.name();
  const columns = types.map((type, i) => columnNamed(`${name}.c${i}`, type));
  const toObject = (row) => Object.fromEntries(columns.map((part, i) => [part.sql, row[i]]));
  const rows = (outer) => rowsOf(outer).map((row) => ({ ...outer, ...toObject(row) }));
  return { sql: `${sql} AS ${name}`, columns, rows };
}

function source(context, joins = context.dice.below(context.depth + 1)) {
  const { dice, data, depth } = context;
  if (joins > 0) return joined(context, source(context, joins - 1), source(context, 0));
  if (depth <= 0 || !dice.oneIn(4)) {
    const index = dice.below(TABLES.length);
    return named(dice, TABLES[index].name, COLUMN_TYPES, () => data[index]);
  }
  const types = ['number', anyType(dice)];
  const inner = query(deeper(context), { types });
  return named(dice, `(${inner.sql})`, types, inner.rows);
}

function joined(context, left, right) {
  const { dice } = context;
  const type = dice.pick(['INNER', 'INNER', 'INNER', 'LEFT', 'LEFT', 'RIGHT', 'FULL', 'LEFT SEMI', 'LEFT ANTI']);
  const all = [...left.columns, ...right.columns];
  const keyType = anyType(dice);
  const key = comparison(dice, column(dice, left.columns, keyType), column(dice, right.columns, keyType));
  const extra = () =>
    dice.oneIn(2)
      ? condition(dice, { columns: all, outer: context.outer })
      : condition(dice, scopeOf(context, type === 'INNER' ? all : dice.pick([left, right]).columns));
  const on = dice.oneIn(3) ? both(key, extra()) : key;
  const nulls = Object.fromEntries(all.map(({ sql }) => [sql, null]));
  function rows(outer) {
    const [lefts, rights] = [left.rows(outer), right.rows(outer)];
    const pairs = lefts.flatMap((a) => rights.filter((b) => on.at({ ...a, ...b })).map((b) => [a, b]));
    const matched = new Set(pairs.flat());
    if (type.startsWith('LEFT ')) return lefts.filter((row) => matched.has(row) === (type === 'LEFT SEMI'));
    const kept = [...(/LEFT|FULL/.test(type) ? lefts : []), ...(/RIGHT|FULL/.test(type) ? rights : [])];
    const padded = kept.filter((row) => !matched.has(row)).map((row) => ({ ...nulls, ...row }));
    return [...pairs.map(([a, b]) => ({ ...a, ...b })), ...padded];
  }
  const columns = type.startsWith('LEFT ') ? left.columns : all;
  return { sql: `${left.sql} ${type} JOIN ${right.sql} ON ${on.sql}`, columns, rows };
}

function filtered(context) {
  const { dice, outer } = context;
  const from = source(context);
  const correlation = (type) => comparison(dice, column(dice, from.columns, type), column(dice, outer, type));
  const tests = [
    ...(outer.length > 0 && !dice.oneIn(4) ? [correlation(anyType(dice))] : []),
    ...(dice.oneIn(2) ? [condition(dice, scopeOf(context, from.columns))] : []),
  ];
  if (tests.length === 0) return from;
  const where = both(...tests);
  return { ...from, sql: `${from.sql} WHERE ${where.sql}`, rows: (row) => from.rows(row).filter(where.at) };
}

function query(context, { types = ['number', anyType(context.dice)], oneRow = false }) {
  const { dice, depth, outer } = context;
  if (oneRow) return dice.oneIn(4) ? limited(dice, select(context, types), types, 1, 0) : grouped(context, types, 0);
  const [count, offset] = outer.length > 0 ? [1, 0] : [dice.below(5), dice.below(2)];
  return dice.run([
    ...Array(3).fill(() => select(context, types)),
    () => grouped(context, types, dice.below(3)),
    depth > 0 && (() => setOperation(context, types)),
    depth > 0 && (() => limited(dice, query(deeper(context), { types }), types, count, offset)),
  ]);
}

const selectList = (items) => items.map(({ sql }, i) => `${sql} AS c${i}`).join(', ');

function select(context, types) {
  const from = filtered(context);
  const items = types.map((type) => value(context.dice, scopeOf(context, from.columns), type));
  const isDistinct = context.dice.oneIn(5);
  const rows = (outer) => from.rows(outer).map((row) => items.map(({ at }) => at(row)));
  return {
    sql: `SELECT ${isDistinct ? 'DISTINCT ' : ''}${selectList(items)} FROM ${from.sql}`,
    rows: isDistinct ? (outer) => distinct(rows(outer)) : rows,
  };
}

const folding = (step) => (values) => (values.length > 0 ? values.reduce(step) : null);
const AGGREGATES = [
  { start: 'min(', compute: folding((a, b) => (b < a ? b : a)) },
  { start: 'max(', compute: folding((a, b) => (b > a ? b : a)) },
  { start: 'count(', compute: (values) => values.length },
  { start: 'count(DISTINCT ', compute: (values) => new Set(values).size },
  { start: 'sum(', compute: folding((a, b) => a + b) },
];

function grouped(context, types, keyCount) {
  const { dice } = context;
  const from = filtered(context);
  const keys = Array.from({ length: keyCount }, () => dice.pick(from.columns));
  const aggregates = ['number', ...types].map((type) => {
    const { start, compute } = dice.pick(type === 'text' ? AGGREGATES.slice(0, 2) : AGGREGATES);
    const argument = value(dice, { ...scopeOf(context, from.columns), outer: [] }, type, 1);
    const over = (rows) => compute(rows.map(argument.at).filter((item) => item !== null));
    return { ...columnNamed(`${start}${argument.sql})`, type), over };
  });
  const scope = { columns: [...aggregates, ...keys], outer: [] };
  const items = types.map((type, i) => (i === 0 && keyCount === 0 ? aggregates[1] : value(dice, scope, type, 1)));
  const having = dice.oneIn(3) ? condition(dice, scope, 1) : undefined;
  function rows(outer) {
    const groups = new Map(keyCount === 0 ? [['[]', []]] : []);
    for (const row of from.rows(outer)) {
      const key = JSON.stringify(keys.map(({ at }) => at(row)));
      groups.set(key, [...(groups.get(key) ?? []), row]);
    }
    return [...groups.values()]
      .map((group) => ({ ...group[0], ...Object.fromEntries(aggregates.map(({ sql, over }) => [sql, over(group)])) }))
      .filter((row) => !having || having.at(row))
      .map((row) => items.map(({ at }) => at(row)));
  }
  const clauses = `${keyCount > 0 ? ` GROUP BY ${listOf(keys)}` : ''}${having ? ` HAVING ${having.sql}` : ''}`;
  return { sql: `SELECT ${selectList(items)} FROM ${from.sql}${clauses}`, rows };
}

const isAmong = (rows) => (row) => rows.some((other) => JSON.stringify(other) === JSON.stringify(row));
const SET_OPERATIONS = Object.entries({
  'UNION ALL': (left, right) => [...left, ...right],
  UNION: (left, right) => distinct([...left, ...right]),
  INTERSECT: (left, right) => distinct(left).filter(isAmong(right)),
  EXCEPT: (left, right) => distinct(left).filter((row) => !isAmong(right)(row)),
});

function setOperation(context, types) {
  const [operator, compute] = context.dice.pick(SET_OPERATIONS);
  const [left, right] = [query(deeper(context), { types }), query(deeper(context), { types })];
  return {
    sql: `(${left.sql}) ${operator} (${right.sql})`,
    rows: (outer) => compute(left.rows(outer), right.rows(outer)),
  };
}

/** It sorts by every column, so that the answer does not depend on how ties fall. */
function limited(dice, inner, types, count, offset) {
  const [sign, nullSign] = [dice.pick([1, -1]), dice.pick([1, -1])];
  const direction = `${sign > 0 ? 'ASC' : 'DESC'} NULLS ${nullSign > 0 ? 'LAST' : 'FIRST'}`;
  const order = (a, b) => (a === b ? 0 : a === null ? nullSign : b === null ? -nullSign : a < b ? -sign : sign);
  const byColumns = (left, right) => left.map((item, i) => order(item, right[i])).find(Boolean) ?? 0;
  const keys = types.map((_, i) => `c${i} ${direction}`).join(', ');
  return {
    sql: `SELECT * FROM (${inner.sql}) AS ${dice.name()} ORDER BY ${keys} LIMIT ${count}${offset ? ` OFFSET ${offset}` : ''}`,
    rows: (outer) =>
      inner
        .rows(outer)
        .toSorted(byColumns)
        .slice(offset, offset + count),
  };
}
