// Random arrays in tiny batches, against the same functions written over JavaScript's arrays.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { testSession } from '../support/session.js';

const maybe = (arbitrary) => fc.option(arbitrary, { freq: 6 });
const number = maybe(fc.integer({ min: 0, max: 9 }));
const list = maybe(fc.oneof(fc.array(number, { maxLength: 5 }), fc.array(number, { maxLength: 60, size: 'max' })));
const tables = fc.array(fc.tuple(list, list, fc.integer({ min: 0, max: 9 })), { minLength: 1, maxLength: 14 });

const distinct = (values) => [...new Set(values)];
const present = (values) => values.filter((value) => value !== null);
const nulls = (values) => values.filter((value) => value === null);
const ascending = (values) => present(values).sort((x, y) => x - y);
const zip = (a, b) => Array.from({ length: Math.max(a.length, b.length) }, (_, i) => [a[i] ?? null, b[i] ?? null]);
const unlessNull = (found, values) => found || (values.includes(null) ? null : false);
const lastPlaces = (values) => new Map(present(values).map((value, i) => [value, i]));
const PLACES = (name) => `map_from_entries(transform(array_compact(${name}), (x, i) -> (x, i)))`;

/** Each is null where an array that it names is. `$` makes a number of an element. */
const MODELS = {
  'size(a)': ({ a }) => a.length,
  'transform(reverse(a), x -> $(x))': ({ a }) => a.toReversed(),
  'transform(concat(a, b, a), x -> $(x))': ({ a, b }) => [...a, ...b, ...a],
  'transform(flatten(array(b, a)), x -> $(x))': ({ a, b }) => [...b, ...a],
  'transform(slice(a, n + 1, 3), x -> $(x))': ({ a, n }) => a.slice(n, n + 3),
  'transform(array_distinct(a), x -> $(x))': ({ a }) => distinct(a),
  'transform(array_union(a, b), x -> $(x))': ({ a, b }) => distinct([...a, ...b]),
  'transform(array_intersect(a, b), x -> $(x))': ({ a, b }) => distinct(a).filter((x) => b.includes(x)),
  'transform(array_except(a, b), x -> $(x))': ({ a, b }) => distinct(a).filter((x) => !b.includes(x)),
  'transform(array_remove(a, v), x -> $(x))': ({ a, n }) => a.filter((x) => x !== n),
  'transform(sort_array(a), x -> $(x))': ({ a }) => [...nulls(a), ...ascending(a)],
  'transform(sort_array(shuffle(a), false), x -> $(x))': ({ a }) => [...ascending(a).reverse(), ...nulls(a)],
  'transform(array_sort(array_compact(a), (l, r) -> $(l) % 3 - $(r) % 3), x -> $(x))': ({ a }) =>
    present(a).sort((l, r) => (l % 3) - (r % 3)),
  'transform(filter(a, x -> array_contains(a, x) AND $(x) > n), x -> $(x))': ({ a, n }) => a.filter((x) => x > n),
  'zip_with(a, b, (x, y) -> array($(x), $(y)))': ({ a, b }) => zip(a, b),
  'array_contains(a, v)': ({ a, n }) => unlessNull(a.includes(n), a),
  'exists(a, x -> x = v)': ({ a, n }) => unlessNull(a.includes(n), a),
  'array_position(a, v)': ({ a, n }) => a.indexOf(n) + 1,
  '$(array_max(a))': ({ a }) => ascending(a).at(-1) ?? null,
  '$(try_element_at(a, -1 - n))': ({ a, n }) => a.at(-1 - n) ?? null,
  'aggregate(a, n, (t, x) -> (t * 3 + coalesce($(x), n)) % 1000)': ({ a, n }) =>
    a.reduce((t, x) => (t * 3 + (x ?? n)) % 1000, n),
  'aggregate(a, array(n), (t, x) -> array_prepend(t, $(x)))': ({ a, n }) => [...a.toReversed(), n],
  "array_join(transform(a, x -> $(x)), ', ', '?')": ({ a }) => a.map((x) => x ?? '?').join(', '),
  [`${PLACES('a')}[v]`]: ({ a, n }) => lastPlaces(a).get(n) ?? null,
  [`map_values(map_zip_with(${PLACES('a')}, ${PLACES('b')}, (k, l, r) -> array($(k), l, r)))`]: ({ a, b }) =>
    distinct(present([...a, ...b])).map((k) => [k, lastPlaces(a).get(k) ?? null, lastPlaces(b).get(k) ?? null]),
};

const ELEMENTS = {
  integers: ['#', '(#)'],
  strings: ["concat(#, repeat('-', 7 + #))", 'int(left(#, 1))'],
  structs: ['if(# IS NULL, NULL, struct(double(#) AS d))', 'int((#).d)'],
};

describe.each(Object.entries(ELEMENTS))('arrays of %s', (_, [make, read]) => {
  const spark = testSession({ 'spark.flintframe.batchRows': 5, 'spark.sql.mapKeyDedupPolicy': 'LAST_WIN' });
  const withReads = (sql) => sql.replace(/\$\((\w+(?:\([^()]*\))?)\)/g, (__, element) => read.replaceAll('#', element));
  const tableOf = (rows) =>
    spark
      .createDataFrame(
        rows.map((row, id) => [id, ...row]),
        'id INT, a ARRAY<INT>, b ARRAY<INT>, n INT',
      )
      .selectExpr(
        'id',
        'n',
        `${make.replaceAll('#', 'n')} v`,
        ...['a', 'b'].map((name) => `transform(${name}, x -> ${make.replaceAll('#', 'x')}) ${name}`),
      )
      .repartition(1)
      .filter('id % 4 <> 1');

  test('functions agree with their models', async () => {
    await fc.assert(
      fc.asyncProperty(tables, async (rows) => {
        const result = tableOf(rows).selectExpr('id', ...Object.keys(MODELS).map(withReads));
        for (const row of await result.collect()) {
          const [a, b, n] = rows[row.get(0)];
          Object.entries(MODELS).forEach(([sql, model], i) => {
            const isNull = a === null || (b === null && /\bb\b/.test(sql));
            expect(row.get(i + 1), sql).toEqual(isNull ? null : model({ a, b, n }));
          });
        }
      }),
      { numRuns: 8 },
    );
  });

  test('a generator gives its rows in order, across batches', async () => {
    await fc.assert(
      fc.asyncProperty(tables, fc.boolean(), async (rows, outer) => {
        const exploded = tableOf(rows).selectExpr('id', `posexplode${outer ? '_outer' : ''}(a)`);
        const result = await exploded.selectExpr('id', 'pos', withReads('$(col)')).collect();
        const expected = rows.flatMap(([a], id) =>
          id % 4 === 1 ? [] : a?.length ? a.map((x, i) => [id, i, x]) : outer ? [[id, null, null]] : [],
        );
        expect(result.map((row) => [0, 1, 2].map((i) => row.get(i)))).toEqual(expected);
      }),
      { numRuns: 8 },
    );
  });
});
