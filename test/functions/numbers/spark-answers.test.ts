import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { testSession } from '../../support/session.js';

const [, ...sections] = readFileSync(new URL('spark-answers.txt', import.meta.url), 'utf8').split(/^## /m);

async function answer(spark, sql) {
  try {
    const frame = await spark.sql(`SELECT * FROM (SELECT ${sql}) AS answer(v)`);
    const { catalogString } = await frame.schema();
    return `${await frame.toHiveStrings()} as ${catalogString.slice('struct<v:'.length, -1)}`;
  } catch (error) {
    return error.condition ?? error;
  }
}

for (const section of sections) {
  const [heading, ...lines] = section.trim().split('\n');
  const [title, ...settings] = heading.split('; ');
  describe(title, () => {
    const spark = testSession(Object.fromEntries(settings.map((setting) => setting.split('='))));
    it.each(lines.map((line) => line.split('  =>  ')))('%s', async (sql, expected) => {
      expect(await answer(spark, sql)).toBe(expected);
    });
  });
}
