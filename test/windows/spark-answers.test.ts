import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { testSession } from '../support/session.js';

const spark = testSession();
const cases = JSON.parse(readFileSync(new URL('spark-answers.json', import.meta.url), 'utf8'));

beforeAll(() =>
  spark.sql(`CREATE TEMP VIEW wt AS
             VALUES (1, 1, 'a', DATE'2020-01-01'), (1, 2, NULL, DATE'2020-01-02'), (2, 3, 'c', NULL) t(k, v, s, d)`),
);

async function answer(sql) {
  try {
    const result = await spark.sql(sql);
    return [(await result.schema()).catalogString, ...(await result.toHiveStrings()).sort()];
  } catch (error) {
    return error.condition ?? error.stack;
  }
}

test.each(Object.entries(cases))("Spark 4.3's answer to %s", async (sql, expected) => {
  expect(await answer(sql)).toEqual(expected);
});
