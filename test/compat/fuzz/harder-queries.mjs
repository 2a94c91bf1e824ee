// Relational queries beyond the usual: deeper correlation, tables that spill, and keys of every type.
import { anyColumn, comparison, predicate, value } from './key-expressions.mjs';
import { Relations, select, SET_OPERATIONS, texts } from './relational-queries.mjs';
import { GROUPS } from './templates.mjs';
import { KEY_COLUMNS } from './values.mjs';

/** A whole query of any shape as a subquery: its tables are filtered by the outer row. */
class Correlated extends Relations {
  outer;
  tablesLeft = Infinity;
  joins = ['INNER', 'LEFT', 'LEFT SEMI', 'LEFT ANTI'];

  table() {
    const table = super.table();
    if (!this.outer || this.tablesLeft-- <= 0 || this.random.chance(0.3)) return table;
    const link = this.random.chance(0.7)
      ? comparison(this.random, table.scope, this.outer, '=')
      : this.link(table.scope, this.outer);
    return this.named(
      select(
        this.random.several(2, 4, () => anyColumn(this.random, table.scope)),
        `${table.from} WHERE ${link}`,
      ),
    );
  }
}

export function deepQuery(random) {
  const relations = new Correlated(random);
  const { from, scope } = relations.table();
  relations.outer = scope;
  const kind = random.pick(['projection', 'join', 'grouping', 'setOperation', 'top', 'window', 'subquery']);
  // Spark takes no outer column on the side of a join that may be missing.
  if (kind === 'join') relations.tablesLeft = 1;
  const inner = relations.named(relations[kind](0));
  const [first, columns] = [inner.scope[0], relations.values(scope, 2)];
  const not = relations.maybe(0.5, () => 'NOT ');
  const shown = (sql) => select([{ sql }, ...columns], from);
  const { sql } = random.oneOf({
    lateral: () =>
      select([...columns, ...inner.scope], `${from} ${random.pick(['CROSS', 'LEFT'])} JOIN LATERAL ${inner.from}`),
    exists: () =>
      select(columns, `${from} WHERE ${not}EXISTS (SELECT 1 FROM ${inner.from}${relations.where(inner.scope)})`),
    shownExists: () => shown(`${not}EXISTS (SELECT 1 FROM ${inner.from})`),
    among: () =>
      select(
        columns,
        `${from} WHERE ${value(random, scope, first.type)} ${not}IN (SELECT ${first.sql} FROM ${inner.from})`,
      ),
    least: () => shown(`(SELECT min(${first.sql}) FROM ${inner.from})`),
    count: () =>
      shown(
        `(SELECT count(*) FROM ${inner.from} HAVING ${predicate(random, [{ sql: 'count(*)', type: 'bigint' }], 0)})`,
      ),
    first: () => shown(`(SELECT ${first.sql} FROM ${inner.from} ORDER BY 1 DESC LIMIT 1)`),
  });
  return { sql, exactErrors: true, eitherZero: true };
}

const SPREAD = {
  j: 'j + INT(n % 700)',
  l: 'n * 7919 % 5003',
  s: "s || repeat('-', n % 30) || n % 500",
  p: 'p + n % 100',
};

/** Each table is some thousands of rows, of which many differ. */
class Large extends Relations {
  table() {
    const alias = this.alias();
    const list = Object.keys(KEY_COLUMNS).map((key) => `${SPREAD[key] ?? key} AS ${key}`);
    const scope = Object.entries(KEY_COLUMNS).map(([key, [type]]) => ({ sql: `${alias}.${key}`, type }));
    return {
      from: `(SELECT ${list.join(', ')} FROM a, (SELECT id * 3 + 1 AS k FROM range(0, 300, 1, 1)), LATERAL (SELECT k * 20 + a.id AS n)) ${alias}`,
      scope,
    };
  }

  /** Any other condition could match millions of pairs. */
  link(left, right) {
    const key = (scope) => scope.find(({ type }) => type === 'bigint').sql;
    return `${key(left)} = ${key(right)} AND ${comparison(this.random, left, right)}`;
  }

  /** Spark takes quadratic time over other frames. */
  bounds() {
    return this.random.pick(['UNBOUNDED PRECEDING AND CURRENT ROW', 'UNBOUNDED PRECEDING AND 1 FOLLOWING']);
  }
}

export function largeQuery(random) {
  const relations = new Large(random);
  const { from, scope } = relations.named(
    relations[random.pick(['projection', 'join', 'grouping', 'groupingSets', 'window', 'setOperation'])](0),
  );
  const sql = random.chance(0.7)
    ? `SELECT count(*), sum(hash(${texts(scope)})) AS total FROM ${from}`
    : `SELECT * FROM ${from} ORDER BY ${relations.order(scope)} LIMIT 20 OFFSET ${random.between(0, 2000)}`;
  return { sql, ordered: true, exactErrors: true, eitherZero: true };
}

/** Keys of every type, and of two types where a join or a set operation has to find a common one. */
export function typedQuery(random) {
  const type = random.pick(GROUPS.any);
  const group = Object.values(GROUPS).find((types) => types.length > 4 && types.includes(type)) ?? [type];
  const [x, y] = [`${type}1`, `${random.chance(0.5) ? type : random.pick(group)}2`];
  const order = random.pick(['', ' DESC', ' NULLS LAST']);
  const total =
    `${random.pick(['min', 'max', 'count', 'count(DISTINCT', 'sum', 'avg', 'try_sum'].filter((name) => !/sum|avg/.test(name) || /price|int$|long_/.test(type)))}(${x})`.replace(
      '(DISTINCT(',
      '(DISTINCT ',
    );
  return {
    eitherZero: true,
    ...random.oneOf({
      group: () => ({ sql: `SELECT ${y}, count(*), ${total} FROM v GROUP BY ALL` }),
      rollup: () => ({ sql: `SELECT ${y}, boolean1, ${total} FROM v GROUP BY ${y}, boolean1 WITH ROLLUP` }),
      sort: () => ({
        sql: `SELECT id FROM v ORDER BY ${x}${order}, ${y}, id${random.pick(['', ' LIMIT 5'])}`,
        ordered: true,
      }),
      join: () => ({
        sql: `SELECT l.id, r.id FROM v l ${random.pick(['', 'LEFT', 'FULL'])} JOIN v r ON l.${x} ${random.pick(['=', '<=>', '<'])} r.${y}`,
      }),
      using: () => ({ sql: `SELECT * FROM (SELECT ${x} AS k FROM v) NATURAL FULL JOIN (SELECT id, ${y} AS k FROM v)` }),
      set: () => ({ sql: `SELECT ${x} FROM v ${random.pick(SET_OPERATIONS)} SELECT ${y} FROM v` }),
      among: () => ({
        sql: `SELECT id FROM v WHERE ${x} ${random.pick(['IN', 'NOT IN'])} (SELECT ${y} FROM v WHERE ${y} IS NOT NULL)`,
      }),
      window: () => ({
        sql: `SELECT id, rank() OVER (ORDER BY ${x}${order}), lag(${x}) OVER (PARTITION BY ${y} ORDER BY id), min(${x}) OVER (ORDER BY id ROWS 2 PRECEDING) FROM v`,
      }),
      pivot: () => ({
        sql: `SELECT * FROM (SELECT ${x}, boolean2, id % 3 AS k FROM v) PIVOT (${total} FOR k IN (0, 1, 5))`,
      }),
      unpivot: () => ({ sql: `SELECT * FROM (SELECT id, ${x}, ${y} FROM v) UNPIVOT (cell FOR name IN (${x}, ${y}))` }),
    }),
  };
}
