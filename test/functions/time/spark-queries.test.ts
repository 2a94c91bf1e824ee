import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withSession } from '../../support/session.js';

async function answer(spark, sql) {
  try {
    const frame = await spark.sql(`SELECT ${sql}`);
    const { fields } = await frame.schema();
    const types = fields.map(({ dataType }) => dataType.catalogString).join(';');
    return `${types} [${(await frame.toHiveStrings()).join('¶')}] @@ ${fields.map(({ name }) => name).join(';')}`;
  } catch (error) {
    return error.condition?.split('.')[0] ?? error.stack;
  }
}

// Spark 4.3's answers, as `select list ==> types [rows] @@ column names` or `select list ==> ERROR_CONDITION`.
const sections = readFileSync(new URL('spark-queries.txt', import.meta.url), 'utf8')
  .split(/^# /m)
  .slice(1);

for (const [title, ...lines] of sections.map((section) => section.trim().split('\n'))) {
  test(title, () =>
    withSession({ 'spark.sql.session.timeZone': 'America/Los_Angeles' }, async (spark) => {
      for (const line of lines) {
        const [sql, expected] = line.split(' ==> ');
        if (expected === undefined) await spark.sql(sql);
        else expect.soft(await answer(spark, sql), sql).toBe(expected);
      }
    }),
  );
}
