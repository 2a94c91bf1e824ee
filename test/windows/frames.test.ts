import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { hiveRows, testSession } from '../support/session.js';

const maybe = (arbitrary) => fc.option(arbitrary, { freq: 4 });
const tables = fc.array(
  fc.record({
    part: fc.constantFrom(null, 1, 1, 1, 2),
    key: maybe(fc.integer({ min: 0, max: 30 })),
    value: maybe(fc.integer({ min: -50, max: 50 })),
  }),
  { minLength: 1, maxLength: 70, size: 'max' },
);
const offsets = fc.oneof(fc.constantFrom(-Infinity, 0, Infinity), fc.integer({ min: -25, max: 25 }));
const frames = fc
  .tuple(fc.constantFrom('ROWS', 'RANGE'), offsets, offsets)
  .map(([unit, a, b]) => ({ unit, lower: Math.min(a, b), upper: Math.max(a, b) }))
  .filter(({ lower, upper }) => lower !== Infinity && upper !== -Infinity);

const label = (value) => (value === null ? null : `a string that is long: ${value + 150}`);
const present = (values) => values.filter((value) => value !== null);
const unlessEmpty = (compute) => (values) => (present(values).length > 0 ? compute(present(values)) : null);
const sum = (values) => values.reduce((a, b) => a + b);

/** From the values of a frame. */
const OVER_FRAMES = {
  'count(value)': (values) => present(values).length,
  'sum(value)': unlessEmpty(sum),
  'sum(value) FILTER (WHERE value > 0)': (values) => unlessEmpty(sum)(values.filter((value) => value > 0)),
  'min(label)': unlessEmpty((values) => label(Math.min(...values))),
  'max(array(value))': (values) => (values.length > 0 ? `[${unlessEmpty((all) => Math.max(...all))(values)}]` : null),
  'first(value)': (values) => values[0],
  'last(label) IGNORE NULLS': (values) => label(present(values).at(-1) ?? null),
  'nth_value(value, 3)': (values) => values[2],
  'nth_value(label, 2) IGNORE NULLS': (values) => label(present(values)[1] ?? null),
};

/** From the sorted rows of a partition, and the position of one. */
const OVER_PARTITIONS = {
  'row_number()': (_, i) => i + 1,
  'rank()': (rows, i) => rows.findIndex(({ key }) => key === rows[i].key) + 1,
  'dense_rank()': (rows, i) => new Set(rows.slice(0, i + 1).map(({ key }) => key)).size,
  'ntile(4)': (rows, i) => rows.map((_, k) => (k % 4) + 1).sort()[i],
  'lag(value, 9, -1)': (rows, i) => (i < 9 ? -1 : rows[i - 9].value),
  'lead(label)': (rows, i) => label(rows[i + 1]?.value ?? null),
  'lag(value, 2) IGNORE NULLS': (rows, i) => present(rows.slice(0, i).map(({ value }) => value)).at(-2),
  'lead(value) IGNORE NULLS': (rows, i) => present(rows.slice(i + 1).map(({ value }) => value))[0],
};

function sqlOf(rows) {
  const values = rows.map(({ part, key, value }, id) => `(${id}, int(${part}), int(${key}), int(${value}))`);
  return `(SELECT *, 'a string that is long: ' || (value + 150) AS label FROM VALUES ${values} t(id, part, key, value))`;
}

function boundOf(offset) {
  if (offset === 0) return 'CURRENT ROW';
  return `${Number.isFinite(offset) ? Math.abs(offset) : 'UNBOUNDED'} ${offset < 0 ? 'PRECEDING' : 'FOLLOWING'}`;
}

/** Nulls come first when ascending and last when descending, and are far from every number. */
const placeOf = ({ key }, sign) => sign * (key ?? -1000);

function expectedOf(rows, sign, compute) {
  return rows.map((row) => {
    const partition = rows.filter(({ part }) => part === row.part).sort((a, b) => placeOf(a, sign) - placeOf(b, sign));
    return compute(partition, partition.indexOf(row))
      .map((value) => value ?? 'NULL')
      .join('\t');
  });
}

describe.each([7, 4096])('in pages of %i rows', (batchRows) => {
  const spark = testSession({ 'spark.flintframe.batchRows': batchRows });
  const overWindow = (calls, rows, sign, frame = '') =>
    hiveRows(
      spark,
      `SELECT ${calls.map((call) => `${call} OVER w`)} FROM ${sqlOf(rows)}
       WINDOW w AS (PARTITION BY part ORDER BY key ${sign < 0 ? 'DESC' : ''} ${frame}) ORDER BY id`,
    );
  const signs = fc.constantFrom(1, -1);

  test('any frame holds the rows that its definition says', () =>
    fc.assert(
      fc.asyncProperty(tables, frames, signs, async (rows, { unit, lower, upper }, sign) => {
        const expected = expectedOf(rows, sign, (partition, i) => {
          const distance = (row, k) => (unit === 'ROWS' ? k - i : placeOf(row, sign) - placeOf(partition[i], sign));
          const isNullKey = unit === 'RANGE' && partition[i].key === null;
          const [low, high] = [lower, upper].map((bound) => (isNullKey && Number.isFinite(bound) ? 0 : bound));
          const frame = partition.filter((row, k) => distance(row, k) >= low && distance(row, k) <= high);
          return Object.values(OVER_FRAMES).map((compute) => compute(frame.map(({ value }) => value)));
        });
        const frame = `${unit} BETWEEN ${boundOf(lower)} AND ${boundOf(upper)}`;
        expect(await overWindow(Object.keys(OVER_FRAMES), rows, sign, frame)).toEqual(expected);
      }),
      { numRuns: batchRows < 100 ? 60 : 10 },
    ));

  test('ranks and neighbours', () =>
    fc.assert(
      fc.asyncProperty(tables, signs, async (rows, sign) => {
        const computeAll = (partition, i) => Object.values(OVER_PARTITIONS).map((compute) => compute(partition, i));
        expect(await overWindow(Object.keys(OVER_PARTITIONS), rows, sign)).toEqual(expectedOf(rows, sign, computeAll));
      }),
      { numRuns: 15 },
    ));

  test.each(['row_number', 'rank', 'dense_rank'])('a limit on %s drops only what the filter would', async (name) => {
    for (const partition of ['', 'PARTITION BY nullif(id % 5, 0)', 'PARTITION BY id % 700']) {
      const query = (test) => `
        SELECT id, ${name}() OVER (${partition} ORDER BY hash(id) % 200 DESC) r FROM range(1500) QUALIFY ${test} ORDER BY id`;
      expect((await hiveRows(spark, `EXPLAIN ${query('r < 4')}`)).join()).toContain(`${name} <= 3`);
      expect(await hiveRows(spark, query('r < 4'))).toEqual(await hiveRows(spark, query('r + 1 < 5')));
    }
  });
});

describe('with little memory', () => {
  const spark = testSession({ 'spark.executor.memory': '4m' });

  test('windows over no columns, and over rows that turn out to be none', async () => {
    expect(await hiveRows(spark, 'SELECT DISTINCT count(*) OVER () FROM range(0, 9000, 1, 3)')).toEqual(['9000']);
    const calls = 'lag(id) IGNORE NULLS OVER w, sum(id) OVER w, rank() OVER w';
    for (const partition of ['', 'PARTITION BY id % 2']) {
      const sql = `SELECT ${calls} FROM range(9) WHERE hash(id) = 0 WINDOW w AS (${partition} ORDER BY id)`;
      expect(await hiveRows(spark, sql)).toEqual([]);
    }
  });

  test('the strings that a running maximum has replaced are let go', async () => {
    const text = "lpad(string(id), 600, '0')";
    const rows = `SELECT id, max(${text}) OVER (ORDER BY id) running, max(${text}) OVER () whole FROM range(20000)`;
    const sql = `SELECT count_if(int(running) = id AND int(whole) = 19999) FROM (${rows})`;
    expect(await hiveRows(spark, sql)).toEqual(['20000']);
  });

  test('a rollup spills', async () => {
    const cells = 'SELECT count(*) n FROM range(0, 200000, 1, 3) GROUP BY ROLLUP(string(id % 7), id % 50000, id)';
    expect(await hiveRows(spark, `SELECT count(*), sum(n) FROM (${cells})`)).toEqual(['400008\t800000']);
  });

  test('one partition may be larger than memory, and so may its frames', async () => {
    const text = (id) => `lpad(string(${id}), 40, '0')`;
    const [wrong] = await hiveRows(
      spark,
      `SELECT count(*), count_if(total <> (2 * id + n - 1) * n / 2 OR least <> ${text('id')} OR ahead <> least(id + 70000, 149999))
       FROM (SELECT id, count(*) OVER w n, sum(id) OVER w total, min(${text('id')}) OVER w least,
                    lead(id, 70000, 149999) OVER (ORDER BY id) ahead
             FROM range(150000) WINDOW w AS (ORDER BY id RANGE BETWEEN CURRENT ROW AND 60000 FOLLOWING))`,
    );
    expect(wrong).toBe('150000\t0');
    expect(spark.engine.scheduler.executor.spilledBytes).toBeGreaterThan(8 * 2 ** 20);
  });
});
