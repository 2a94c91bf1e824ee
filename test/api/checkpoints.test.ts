import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { functions as F, StorageLevel } from '../../src/index.js';
import { folderOf } from '../support/folders.js';
import { hiveRows, testSession, withSession } from '../support/session.js';

const spark = testSession();
spark.sparkContext.setCheckpointDir(folderOf({}));

describe.each(['checkpoint', 'localCheckpoint'])('%s', (method) => {
  test('keeps the order, the names, the types and what can be null', async () => {
    const frame = spark
      .range(0, 20, 1, 12)
      .selectExpr(
        'id',
        '-id AS id',
        'NULL',
        `CAST('01:02:03' AS TIME(0))`,
        `CAST('1 month 2 days' AS INTERVAL)`,
        `named_struct('a b', array(id), 'm', map(1, 'x'))`,
      );
    const kept = await frame[method]();
    expect(await kept.schema()).toEqual(await frame.schema());
    expect(await kept.toHiveStrings()).toEqual(await frame.toHiveStrings());
    expect(await (await spark.range(0)[method]()).count()).toBe(0);
  });

  test('reads its source at once, or when it is first read itself', async () => {
    const folder = folderOf({ a: 'x\ny\n' });
    const lines = spark.read.text(folder);
    const [eager, lazy, unread] = [await lines[method](), await lines[method](false), await lines[method](false)];
    expect(await lazy.as('l').join(lazy.as('r'), 'value').count()).toBe(2);
    rmSync(folder, { recursive: true });
    expect([await eager.count(), await lazy.count()]).toEqual([2, 2]);
    await expect(unread.count()).rejects.toThrow(folder);
  });

  test('keeps the plan of a loop short', async () => {
    let frame = spark.range(3);
    for (let turn = 0; turn < 4; turn++) frame = await frame.select(F.expr('id * 2').as('id'))[method]();
    await frame.createOrReplaceTempView('last');
    await spark.catalog.clearCache();
    expect((await hiveRows(spark, 'EXPLAIN SELECT * FROM last'))[0]).not.toMatch(/Range|Project/);
    expect(await frame.toHiveStrings()).toEqual(['0', '16', '32']);
  });
});

test('a checkpoint needs a folder, and a local one that is lost says so', () => {
  const local = folderOf({});
  return withSession({ 'spark.local.dir': local }, async (session) => {
    await expect(session.range(1).checkpoint()).rejects.toThrow(/CHECKPOINT_DIRECTORY_NOT_SET/);
    const kept = await session.range(9).localCheckpoint(true, StorageLevel.DISK_ONLY);
    for (const name of readdirSync(local)) rmSync(join(local, name), { recursive: true });
    await expect(kept.count()).rejects.toThrow(/CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND/);
  });
});
