import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SparkError } from '../../src/errors/spark-error.js';
import { columnOf, createAnalyzer, fn, join, local, named, select, term, union, where, withColumn } from './fixture.js';

const { plan, printed, schema, error } = await createAnalyzer();
const df = local('a INT NOT NULL, b INT');
const conditionOf = async (relation) => (await error(relation)).condition;

describe('columns taken from a DataFrame', () => {
  /** For each side of the comparison, its position in the join's output. */
  async function compared(left, right, first, second) {
    const { condition, output } = await plan(join(left, right, fn('=', first, second)));
    return condition.args.map((arg) => output.findIndex(({ id }) => id === arg.id));
  }

  test('tell the sides of a self-join apart', async () => {
    const [filtered, x, y] = [where(df, 'a > 1'), named(df, 'x'), named(df, 'y')];
    expect(await compared(df, filtered, columnOf(filtered, 'a'), columnOf(df, 'b'))).toEqual([2, 1]);
    expect(await compared(filtered, df, columnOf(filtered, 'a'), columnOf(df, 'b'))).toEqual([0, 3]);
    expect(await compared(x, select(y, 'b', 'a'), columnOf(x, 'a'), columnOf(y, 'a'))).toEqual([0, 3]);
    expect(await compared(df, df, columnOf(df, 'a'), columnOf(df, 'a'))).toEqual([0, 2]);
  });

  test('are refused where either side could be meant', async () => {
    const condition = fn('=', columnOf(df, 'a'), columnOf(df, 'b'));
    expect(await conditionOf(join(df, df, condition))).toBe('AMBIGUOUS_COLUMN_REFERENCE');
  });

  test('keep their side after the join', async () => {
    const [x, y] = [named(df, 'x'), named(df, 'y')];
    const outer = { ...join(x, y, term('x.a = y.a')), type: 'left' };
    const terms = [columnOf(y, '*'), columnOf(x, 'a'), columnOf(outer, 'x.a'), columnOf(outer, 'y.a')];
    expect(await schema(select(outer, ...terms))).toBe('a int, b int, a int!, a int!, a int');
    expect(await schema({ kind: 'drop', child: outer, columns: [columnOf(x, 'a')] })).toBe('b int, a int, b int');
  });

  test('pass through unions and dropDuplicates, but not through a replacement', async () => {
    const kept = { kind: 'distinct', names: ['b'], child: union(df, df) };
    expect(await schema(select(kept, columnOf(df, 'a')))).toBe('a int!');
    expect(await conditionOf(select(withColumn(df, 'a', '1'), columnOf(df, 'a')))).toBe(
      'MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_APPEAR_IN_OPERATION',
    );
    expect(await conditionOf(select(select(df, 'b'), columnOf(df, 'a')))).toBe(
      'MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_MISSING_FROM_INPUT',
    );
  });
});

test('a filter reaches a column that was projected away', async () => {
  const limited = { kind: 'limit', count: term('1'), child: select(df, 'a') };
  expect(await printed(where(select(limited, 'a + 1 AS x'), 'b > 0'))).toMatchInlineSnapshot(`
    "Project [x#3]
    +- Filter (b#2 > 0)
       +- Project [(a#1 + 1) AS x#3, b#2]
          +- Limit 1
             +- Project [a#1, b#2]
                +- LocalRelation <empty>, [a#1, b#2]"
  `);
  expect(await conditionOf(where(named(limited, 'x'), 'b > 0'))).toBe('UNRESOLVED_COLUMN.WITH_SUGGESTION');
});

test('columns are added, replaced, renamed and dropped by name', async () => {
  const changing = (...columns) => ({ kind: 'withColumns', child: df, columns: columns.map(([n, t]) => [n, term(t)]) });
  expect(await schema(changing(['c', 'a'], ['A', "'x'"], ['d', 'c']))).toBe('A string!, b int, c int!, d int!');
  expect(await conditionOf(changing(['c', '1'], ['C', '2']))).toBe('COLUMN_ALREADY_EXISTS');
  expect(await schema(withColumn(join(df, df), 'a', '1L'))).toBe('a bigint!, b int, a bigint!, b int');
  const renames = [
    ['a', 'b'],
    ['B', 'c'],
    ['absent', 'd'],
  ];
  expect(await schema({ kind: 'withColumnsRenamed', child: df, renames })).toBe('c int!, c int');
  expect(await schema({ kind: 'drop', child: join(df, df), columns: ['A', 'absent', term('b + 1')] })).toBe(
    'b int, b int',
  );
});

test('dropDuplicates keeps the first of the other columns', async () => {
  expect(await printed({ kind: 'distinct', names: ['B'], child: df })).toMatchInlineSnapshot(`
    "Project [a#3, b#2]
    +- Aggregate [b#2], [first(a#1) AS a#3]
       +- LocalRelation <empty>, [a#1, b#2]"
  `);
  expect(await conditionOf({ kind: 'distinct', names: ['z'], child: df })).toBe('UNRESOLVED_COLUMN_AMONG_FIELD_NAMES');
});

test('unionByName matches columns and fields by name', async () => {
  const byName = (left, right, allowMissingColumns) =>
    union(local(left), local(right), { byName: { allowMissingColumns } });
  expect(await schema(byName('a INT, b DATE', 'B DATE, a LONG', false))).toBe('a bigint, b date');
  expect(await schema(byName('a INT NOT NULL', 'z DATE NOT NULL', true))).toBe('a int, z date');
  expect(await schema(byName('s STRUCT<x: INT, y: DATE>', 's STRUCT<z: INT, x: LONG>', true))).toBe(
    's struct<x:bigint,y:date,z:int>',
  );
  expect(await conditionOf(byName('a INT', 'z INT', false))).toBe('UNRESOLVED_COLUMN_AMONG_FIELD_NAMES');
  expect(await conditionOf(byName('a INT', 'a INT, z INT', false))).toBe('NUM_COLUMNS_MISMATCH');
  expect(await conditionOf(byName('a INT, A INT', 'a INT', true))).toBe('COLUMN_ALREADY_EXISTS');
});

test('the result of a SQL query keeps its qualifiers', async () => {
  const result = { kind: 'analyzed', plan: await plan('SELECT * FROM t, u') };
  expect(await schema(select(result, 'u.*'))).toBe('a int!, c string');
});

test('any program that reuses its DataFrames gives a sound plan or a SparkError', async () => {
  const using = (type) => (left, right) => ({ ...join(left, right), type, using: ['a'] });
  const steps = [
    (x) => select(x, 'b', 'a'),
    (x) => select(x, 'a + 1 AS c', 'c AS a'),
    (x) => where(x, 'b > (SELECT max(a) FROM u WHERE c = b)'),
    (x) => withColumn(x, 'b', 'a * 2'),
    (x) => named(x, 'x'),
    (x) => where(x, 'x.a > 0'),
    (x) => where(x, 'count(*) > 0'),
    (x) => ({ kind: 'aggregate', child: x, groups: [term('a')], terms: [term('a'), term('max(b) AS b')] }),
    (x) => ({ kind: 'distinct', child: x, names: ['a'] }),
    (x, y) => ({ kind: 'sort', child: x, global: true, order: [{ term: columnOf(y, 'b') }] }),
    (x, y) => select(x, columnOf(y, '*')),
    (x, y) => ({ ...join(x, y, fn('=', columnOf(x, 'a'), columnOf(y, 'a'))), type: 'left' }),
    ...['right', 'full', 'semi'].map(using),
    ...['union', 'intersect', 'except'].map((operation) => (x, y) => union(x, y, { operation, all: false })),
    (x, y) => union(x, y),
  ];
  const program = fc.array(fc.tuple(fc.constantFrom(...steps), fc.nat(2), fc.nat(8)), { minLength: 8, maxLength: 10 });
  await fc.assert(
    fc.asyncProperty(program, async (calls) => {
      const made = [df];
      for (const [step, first, second] of calls) {
        const next = step(made[first % made.length], made[second % made.length]);
        await plan(next).then(
          () => made.unshift(next),
          (refusal) => expect(refusal).toBeInstanceOf(SparkError),
        );
      }
    }),
    { numRuns: 200 },
  );
});
