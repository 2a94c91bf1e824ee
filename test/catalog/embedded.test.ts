import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { finishMove, prepareMove } from '../../src/catalog/embedded/moves.js';
import { filesIn, folderOf, newPath } from '../support/folders.js';
import { hiveRows, withSession } from '../support/session.js';
import { warehouseSession } from './statements.js';

const script = fileURLToPath(new URL('busy-process.mjs', import.meta.url));
const { warehouse, run } = warehouseSession();

const visibleIn = (folder) =>
  readdirSync(folder)
    .filter((name) => !name.startsWith('.'))
    .sort();

/** Runs a statement on a copy of the warehouse, whose document has been edited. */
function onCopy(edit, sql) {
  const copy = newPath('copy');
  cpSync(warehouse, copy, { recursive: true });
  const folder = `${copy}/.flintframe-catalog`;
  for (const name of readdirSync(folder).filter((name) => name.endsWith('.json'))) {
    writeFileSync(
      `${folder}/${name}`,
      JSON.stringify(edit(JSON.parse(readFileSync(`${folder}/${name}`, 'utf8')), copy)),
    );
  }
  return withSession({ 'spark.sql.warehouse.dir': copy }, (spark) => hiveRows(spark, sql));
}

test('a warehouse can be copied whole, and a later version is refused', async () => {
  await run('CREATE TABLE shared AS SELECT 1 a');
  const withoutFiles = (contents, copy) => (
    renameSync(`${copy}/shared`, `${copy}/gone`),
    mkdirSync(`${copy}/shared`),
    contents
  );
  expect(await onCopy((contents) => contents, 'TABLE shared')).toEqual(['1']);
  expect(await onCopy(withoutFiles, 'TABLE shared')).toEqual([]);
  await expect(onCopy((contents) => ({ ...contents, version: 2 }), 'SHOW TABLES')).rejects.toThrow(
    /CATALOG_UNUSABLE.*version 2/,
  );
});

test('a move that a catalog names cannot reach beyond its own folder', async () => {
  const outside = folderOf({ 'precious.txt': 'x' });
  const withMove = (contents, copy) => ({
    ...contents,
    moves: [{ ...prepareMove({ drop: `${copy}/x` }), drop: outside }],
  });
  await onCopy(withMove, 'SHOW TABLES');
  expect(filesIn(outside)).toEqual(['precious.txt']);
});

test('a move that is carried out again leaves a newer table alone', () => {
  const folder = folderOf({ 't/old': '', 'staged/new': '' });
  const move = prepareMove({ drop: `${folder}/t`, from: `${folder}/staged`, to: `${folder}/t` });
  finishMove(move);
  finishMove(move);
  expect([filesIn(folder), existsSync(move.passage)]).toEqual([['t/new'], false]);
});

test("two processes lose none of each other's changes, and one of them makes each table", async () => {
  const outputs = await Promise.all(
    ['a', 'b'].map((own) => promisify(execFile)(process.execPath, [script, warehouse, 'race', own])),
  );
  const made = outputs.flatMap(({ stdout }) => stdout.split('\n').filter(Boolean)).sort();
  const all = Array.from(
    { length: 25 },
    (_, i) => `SELECT 't${i} ' || mark FROM t${i} GROUP BY 1 HAVING count(*) = 50`,
  );
  expect(await run(all.join(' UNION ALL '))).toEqual(made);
  expect(await run('SHOW TBLPROPERTIES shared')).toHaveLength(50);
  expect(readdirSync(warehouse).filter((name) => name.startsWith('.'))).toEqual(['.flintframe-catalog']);
});

test('after a kill at any moment each table is whole, and there is a folder for each and no other', async () => {
  for (const delay of fc.sample(fc.noBias(fc.nat(60)), 6)) {
    const child = spawn(process.execPath, [script, warehouse, 'churn'], { stdio: ['ignore', 'pipe', 'inherit'] });
    await once(child.stdout, 'data');
    setTimeout(() => child.kill('SIGKILL'), delay);
    expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
    const tables = await run('SHOW TABLES');
    expect(tables).toContain('replaced');
    expect(visibleIn(warehouse)).toEqual(tables);
    for (const name of tables.filter((name) => /^(re|made)/.test(name)))
      expect(await run(`SELECT count(*) FROM ${name} GROUP BY mark`)).toEqual(['50']);
  }
  await run('CREATE TABLE clearing AS SELECT 1');
  expect(filesIn(warehouse).filter((name) => /^\.flintframe-(?!catalog)/.test(name))).toEqual([]);
});
