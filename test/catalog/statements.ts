import { expect } from 'vitest';
import { newPath } from '../support/folders.js';
import { hiveRows, testSession } from '../support/session.js';

/** A session with a warehouse of its own. `run` gives the last statement's rows, sorted, with `|` between the values. */
export function warehouseSession(settings = {}) {
  const warehouse = newPath('warehouse');
  const spark = testSession({ 'spark.sql.warehouse.dir': warehouse, ...settings });
  async function lines(...statements) {
    let rows = [];
    for (const sql of statements) rows = await hiveRows(spark, sql);
    return rows.map((row) => row.replace(/ *\t/g, '|').trimEnd());
  }
  const run = async (...statements) => (await lines(...statements)).sort();
  const fails = (sql, condition) =>
    expect(run(sql), sql).rejects.toMatchObject({ condition: expect.stringMatching(`^${condition}`) });
  return { spark, warehouse, lines, run, fails };
}
