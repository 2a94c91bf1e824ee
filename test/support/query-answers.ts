import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

async function answer(spark, sql) {
  try {
    const result = await spark.sql(sql);
    return [(await result.schema()).catalogString, ...(await result.toHiveStrings()).sort()];
  } catch (error) {
    return error.condition ?? error.stack;
  }
}

/** A test for each entry of a JSON file: a query, and Spark 4.3's schema and sorted rows, or its error condition. */
export function testQueryAnswers(spark, file) {
  test.each(Object.entries(JSON.parse(readFileSync(file, 'utf8'))))(
    "Spark 4.3's answer to %s",
    async (sql, expected) => {
      expect(await answer(spark, sql)).toEqual(expected);
    },
  );
}
