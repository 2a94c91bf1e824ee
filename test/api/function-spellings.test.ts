// What `functions.*` has and SQL does not.
import { expect, test } from 'vitest';
import { functions as F } from '../../src/index.js';
import { newPath } from '../support/folders.js';
import { hiveRows, testSession } from '../support/session.js';

const spark = testSession({ 'spark.sql.warehouse.dir': newPath() });

test('product, create_map and call_udf', async () => {
  const numbers = spark.range(1, 6, 1, 2);
  const products = numbers.agg(F.product('id'), F.product(F.lit(null)));
  expect(await products.columns()).toEqual(['product(id)', 'product(NULL)']);
  expect(await products.toHiveStrings()).toEqual(['120.0\tNULL']);
  const maps = numbers.limit(1).select(F.create_map('id', F.call_udf('negative', 'id')));
  expect(await maps.toHiveStrings()).toEqual(['{1:-1}']);
  await expect(spark.sql('SELECT product(1)')).rejects.toThrow(/UNRESOLVED_ROUTINE/);
});

test('a table of files takes bucket, and no other transform', async () => {
  const frame = spark.range(4).withColumn('part', F.col('id').mod(2));
  await frame.writeTo('layout').using('parquet').partitionedBy('part', F.bucket(3, 'id')).create();
  expect((await hiveRows(spark, 'SHOW CREATE TABLE layout')).join()).toMatch(/CLUSTERED BY \(id\)\s+INTO 3 BUCKETS/);
  expect(() => frame.writeTo('other').partitionedBy(F.years('id'))).toThrow(/UNSUPPORTED_FEATURE.*years/);
  await expect(frame.select(F.days('id')).count()).rejects.toThrow(/NOT_IN_PARTITIONED_BY\] days\(id\)/);
});
