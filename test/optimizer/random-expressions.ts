// Random SQL expressions, each with the plain JavaScript that computes it: `{ sql, type, at(row) }`.
// A row is an object from column names to values, those of enclosing queries included.
// A scope is `{ columns, outer, subquery? }`, where `subquery(options)` makes a query that can read the columns.

const strict =
  (compute) =>
  (...values) =>
    values.includes(null) ? null : compute(...values);
const not = strict((value) => !value);
const any = (values) => values.includes(true) || (values.includes(null) ? null : false);
const all = (values) => not(any(values.map((value) => not(value))));
const equal = strict((a, b) => a === b);

const COMPARISONS = Object.entries({
  '=': equal,
  '<': strict((a, b) => a < b),
  '<>': strict((a, b) => a !== b),
  '>=': strict((a, b) => a >= b),
  '<=>': (a, b) => a === b,
  '>': strict((a, b) => a > b),
  '<=': strict((a, b) => a <= b),
});

export const LITERALS = { number: [1, 0, 2, 3, -1], text: ['a', 'b', '', 'more than twelve bytes'] };

export const columnNamed = (sql, type) => ({ sql, type, at: (row) => row[sql] });

export function constant(value, type) {
  const written = type === 'text' ? `'${value}'` : `${value}`;
  return {
    sql: value === null ? `CAST(NULL AS ${type === 'text' ? 'STRING' : 'INT'})` : written,
    type,
    at: () => value,
  };
}

function combine(type, parts, write, compute) {
  const at = (row) => compute(...parts.map((part) => part.at(row)));
  return { sql: write(...parts.map(({ sql }) => sql)), type, at };
}

export const both = (...parts) =>
  combine(
    'boolean',
    parts,
    (...texts) => `(${texts.join(' AND ')})`,
    (...values) => all(values),
  );

const either = (...parts) =>
  combine(
    'boolean',
    parts,
    (...texts) => `(${texts.join(' OR ')})`,
    (...values) => any(values),
  );

export function column(dice, columns, type) {
  const fitting = columns.filter((candidate) => candidate.type === type);
  return fitting.length > 0 ? dice.pick(fitting) : constant(dice.pick(LITERALS[type]), type);
}

export const anyType = (dice) => dice.pick(['number', 'number', 'number', 'text']);

export function comparison(dice, left, right) {
  const [operator, compute] = dice.oneIn(2) ? dice.pick(COMPARISONS) : COMPARISONS[0];
  return combine('boolean', [left, right], (a, b) => `${a} ${operator} ${b}`, compute);
}

export function value(dice, scope, type, depth = 2) {
  if (depth === 0 || !dice.oneIn(3)) return column(dice, scope.columns, type);
  const operand = () => value(dice, scope, type, depth - 1);
  const arithmetic = (operator, compute) => () =>
    combine(type, [operand(), operand()], (a, b) => `(${a} ${operator} ${b})`, strict(compute));
  return dice.run([
    () => constant(dice.pick([...LITERALS[type], null]), type),
    () => column(dice, [...scope.outer, ...scope.columns], type),
    type === 'number' && arithmetic('+', (a, b) => a + b),
    type === 'number' && arithmetic('-', (a, b) => a - b),
    () =>
      combine(
        type,
        [operand(), operand()],
        (a, b) => `coalesce(${a}, ${b})`,
        (a, b) => a ?? b,
      ),
    () =>
      combine(
        type,
        [condition(dice, scope, depth - 1), operand(), operand()],
        (test, a, b) => `CASE WHEN ${test} THEN ${a} ELSE ${b} END`,
        (test, a, b) => (test ? a : b),
      ),
    scope.subquery && (() => scalarSubquery(scope, type)),
  ]);
}

function scalarSubquery(scope, type) {
  const query = scope.subquery({ types: [type], oneRow: true });
  return { sql: `(${query.sql})`, type, at: (row) => query.rows(row)[0]?.[0] ?? null };
}

export function condition(dice, scope, depth = 2) {
  const type = anyType(dice);
  const operand = (wanted = type) => value(dice, scope, wanted, Math.min(depth, 1));
  const part = () => condition(dice, scope, depth - 1);
  const literal = () => constant(dice.pick([...LITERALS[type], null]), type);
  const negated = (inner) => combine('boolean', [inner], (text) => `NOT (${text})`, not);
  const perhapsNegated = (inner) => (dice.oneIn(2) ? negated(inner) : inner);
  const simple = [
    () => comparison(dice, operand(), literal()),
    () => comparison(dice, operand(), operand()),
    () => comparison(dice, operand('number'), constant(dice.pick([1.5, 3000000000, -0.5]), 'number')),
    () =>
      perhapsNegated(
        combine(
          'boolean',
          [operand()],
          (a) => `${a} IS NULL`,
          (a) => a === null,
        ),
      ),
    () =>
      combine(
        'boolean',
        [operand(), literal(), literal()],
        (a, ...list) => `${a} IN (${list.join(', ')})`,
        (a, ...list) => any(list.map((item) => equal(a, item))),
      ),
    () => guardedDivision(column(dice, scope.columns, 'number'), column(dice, scope.columns, 'number')),
  ];
  if (depth === 0) return dice.run(simple);
  const sharing = (shared) => either(both(shared, part()), both(part(), shared));
  const subqueries = scope.subquery
    ? [
        () => perhapsNegated(exists(scope.subquery({}))),
        () => perhapsNegated(inSubquery([operand(), ...(dice.oneIn(4) ? [operand('number')] : [])], scope)),
        () => comparison(dice, operand(), scalarSubquery(scope, type)),
      ]
    : [];
  const compound = [
    () => both(part(), part()),
    () => either(part(), part()),
    () => negated(part()),
    () => sharing(part()),
  ];
  return dice.run([...simple, ...compound, ...subqueries, ...subqueries]);
}

/** It raises an error if anything separates the division from its guard. */
function guardedDivision(dividend, divisor) {
  return combine(
    'boolean',
    [dividend, divisor],
    (a, b) => `(${b} <> 0 AND ${a} % ${b} = 0)`,
    (a, b) => b !== 0 && strict(() => a % b === 0)(a, b),
  );
}

function exists(query) {
  return { sql: `EXISTS (${query.sql})`, type: 'boolean', at: (row) => query.rows(row).length > 0 };
}

function inSubquery(values, scope) {
  const query = scope.subquery({ types: values.map(({ type }) => type) });
  return {
    sql: `(${values.map(({ sql }) => sql).join(', ')}) IN (${query.sql})`,
    type: 'boolean',
    at: (row) => any(query.rows(row).map((found) => all(values.map(({ at }, i) => equal(at(row), found[i]))))),
  };
}
