import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { functions as F } from '../../../src/index.js';
import { filesIn, folderOf, newPath } from '../../support/folders.js';
import { testSession } from '../../support/session.js';

const spark = testSession();
const numbers = (...range) => spark.range(...range).selectExpr('string(id) AS value');
const keyed = (...range) => spark.range(...range).selectExpr('string(id) AS value', 'id % 3 AS k');
const stored = async (path) =>
  (await spark.read.text(path).select('value').toHiveStrings()).map(Number).sort((a, b) => a - b);

/** The numbers in each file, in the order of the files' names. */
async function filesOf(frame) {
  const path = newPath();
  await frame.write.text(path);
  const names = readdirSync(path).filter((name) => name !== '_SUCCESS');
  return names.sort().map((name) => readFileSync(join(path, name), 'utf8').split('\n').slice(0, -1).map(Number));
}

test('the four save modes', async () => {
  const path = join(newPath(), 'not/yet/there');
  await numbers(0, 2).write.text(path);
  await expect(numbers(5).write.text(path)).rejects.toThrow('PATH_ALREADY_EXISTS');
  await numbers(5).write.mode('ignore').text(path);
  await numbers(2, 3).write.mode('Append').text(path);
  expect(await stored(path)).toEqual([0, 1, 2]);
  writeFileSync(join(path, '.old.crc'), '');
  await keyed(7, 8).write.mode('overwrite').partitionBy('k').text(path);
  expect(filesIn(path)).toEqual(['_SUCCESS', 'k=1/part-00000-ID.c000.txt']);
  expect(readdirSync(dirname(path))).toEqual(['there']);
  expect(() => numbers(1).write.mode('upsert')).toThrow('INVALID_SAVE_MODE');
});

test('a dynamic overwrite keeps the other partitions', async () => {
  const path = newPath();
  await keyed(6).write.partitionBy('k').text(path);
  await keyed(10, 11).write.mode('overwrite').option('partitionOverwriteMode', 'dynamic').partitionBy('k').text(path);
  expect(await stored(path)).toEqual([0, 2, 3, 5, 10]);
});

test('a query may overwrite the folder or the file that it reads', async () => {
  const folder = folderOf({ 'a.txt': '1\n2\n' });
  for (const path of [join(folder, 'a.txt'), join(folder, 'a.txt')]) {
    await spark.read.text(path).selectExpr('string(value * 2L)').write.mode('overwrite').text(path);
  }
  expect(await stored(join(folder, 'a.txt'))).toEqual([4, 8]);
  expect(filesIn(folder)).toEqual(['a.txt/_SUCCESS', 'a.txt/part-00000-ID-c000.txt']);
});

test.each(['append', 'overwrite'])('a failed %s changes nothing', async (mode) => {
  const failing = spark.range(0, 300_000, 1, 4).selectExpr('string(1 / (id - 299999))');
  const [path, absent] = [folderOf({ old: '1' }), newPath()];
  for (const target of [path, absent])
    await expect(failing.write.mode(mode).text(target)).rejects.toThrow('DIVIDE_BY_ZERO');
  expect(readdirSync(path)).toEqual(['old']);
  expect(readdirSync(dirname(absent))).toEqual([]);
});

test('writers at the same time each take effect whole', async () => {
  const path = newPath();
  const write = (mode, i) =>
    keyed(i * 10, i * 10 + 10)
      .write.mode(mode)
      .partitionBy('k')
      .text(path);
  const all = (mode) => Promise.allSettled([0, 1, 2, 3].map((i) => write(mode, i)));
  expect((await all('error')).filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
  await all('append');
  expect(await stored(path)).toHaveLength(50);
  await all('overwrite');
  const values = await stored(path);
  expect([values.length, values[9] - values[0]]).toEqual([10, 9]);
});

describe('partitionBy', () => {
  test('spells folders as Spark does', async () => {
    const path = newPath();
    const frame = await spark.sql(
      `SELECT 'v', 'a b/c=é%:+"#{}[]^~' s, timestamp'2020-01-02 03:04:05.1' t, 1e10 d, 1.50 e, x'41' b, '' n`,
    );
    await frame.write.partitionBy('S', 't', 'd', 'e', 'b', 'n').text(path);
    expect(filesIn(path)[0]).toBe(
      'S=a b%2Fc%3Dé%25%3A+%22%23%7B}%5B%5D%5E~/t=2020-01-02 03%3A04%3A05.1/d=1.0E10/e=1.50/b=A/' +
        'n=__HIVE_DEFAULT_PARTITION__/part-00000-ID.c000.txt',
    );
  });

  test('any value comes back, and stays one folder', async () => {
    const key = fc.string({ unit: fc.constantFrom(...'./\\%=\n\0 *é_41'), minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(fc.array(fc.option(key), { minLength: 1, maxLength: 12 }), async (keys) => {
      const path = newPath();
      const rows = keys.map((k, i) => [String(i), k]);
      await spark.createDataFrame(rows, 'value string, k string').write.mode('append').partitionBy('k').text(path);
      const back = await spark.read.schema('value string, k string').text(path).orderBy(F.expr('int(value)')).collect();
      expect(back.map((row) => [row.value, row.k])).toEqual(rows);
      expect(filesIn(dirname(path)).every((name) => /^out\/(_SUCCESS|k=[^/]+\/part[^/]+)$/.test(name))).toBe(true);
    });
    await fc.assert(property, { numRuns: 25 });
  });

  test('a value that is too long for a name fails before the commit', async () => {
    const path = folderOf({ old: '1' });
    const frame = spark.range(1).selectExpr("'v'", "repeat('k', 300) AS k");
    await expect(frame.write.mode('overwrite').partitionBy('k').text(path)).rejects.toThrow('TASK_WRITE_FAILED');
    expect(readdirSync(path)).toEqual(['old']);
  });

  test('maxRecordsPerFile cuts each partition', async () => {
    const path = newPath();
    await keyed(7).write.option('maxRecordsPerFile', 2).partitionBy('k').text(path);
    expect(filesIn(path).slice(1, 4)).toEqual([
      'k=0/part-00000-ID.c000.txt',
      'k=0/part-00000-ID.c001.txt',
      'k=1/part-00000-ID.c000.txt',
    ]);
    expect(await stored(path)).toEqual([0, 1, 2, 3, 4, 5, 6]);
  });

  test.each([
    [(write) => write.partitionBy('z'), 'LAYOUT_COLUMN_NOT_FOUND'],
    [(write) => write.partitionBy('k', 'K'), 'COLUMN_ALREADY_EXISTS'],
    [(write) => write.partitionBy('k', 'value'), 'ALL_PARTITION_COLUMNS_NOT_ALLOWED'],
    [(write) => write.bucketBy(2, 'k'), 'BUCKETS_WITHOUT_TABLE'],
    [(write) => write.sortBy('k'), 'SORT_BY_WITHOUT_BUCKETING'],
    [(write) => write.partitionBy('k').option('colour', 'red'), 'colour'],
  ])('%s is refused', async (configure, message) => {
    const path = newPath();
    await expect(configure(keyed(1).write).text(path)).rejects.toThrow(message);
    expect(existsSync(path)).toBe(false);
  });
});

describe('the files follow the partitions', () => {
  const source = () => numbers(0, 12, 1, 4);

  test('one for an empty result', async () => {
    expect(await filesOf(source().where("value = 'none'"))).toEqual([[]]);
  });

  test('coalesce keeps the order', async () => {
    expect(await filesOf(source().coalesce(2))).toEqual([
      [0, 1, 2, 3, 4, 5],
      [6, 7, 8, 9, 10, 11],
    ]);
    expect(await filesOf(source().coalesce(9))).toHaveLength(4);
  });

  test('repartition deals evenly, or by the hash', async () => {
    expect((await filesOf(source().repartition(3))).map(({ length }) => length)).toEqual([4, 4, 4]);
    const buckets = await filesOf(source().repartition(3, 'value').selectExpr('string(pmod(hash(value), 3))'));
    expect(buckets.map((file) => [...new Set(file)])).toEqual([[0], [1], [2]]);
    expect(await filesOf(source().repartition('value'))).toHaveLength(1);
  });

  test('repartitionByRange cuts in order', async () => {
    const files = await filesOf(numbers(3000).repartitionByRange(3, F.expr('int(value)').desc()));
    expect(files.flatMap((file) => file.toSorted((a, b) => b - a))).toEqual(
      Array.from({ length: 3000 }, (_, i) => 2999 - i),
    );
    expect(files.map(({ length }) => Math.round(length / 1000))).toEqual([1, 1, 1]);
    expect(await source().where("value = 'none'").repartitionByRange(3, 'value').count()).toBe(0);
    expect(() => source().repartition(0)).toThrow('INVALID_ARGUMENT');
  });
});
