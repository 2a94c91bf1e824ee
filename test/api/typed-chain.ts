// Thirty typed steps. Compiled by test/compat/declarations.test.ts, and never run.
import { functions as F, SparkSession } from 'flintframe';

const spark = SparkSession.builder().getOrCreate();
const cities = spark.createDataset([{ id: 1, city: 'Oslo' }]);
const chain = spark
  .createDataset([{ id: 1, name: 'Ann' }])
  .withColumn('a0', F.col('id').plus(0))
  .withColumnRenamed('a0', 'b0')
  .join(cities.select('id', F.col('city').as('c0')), 'id', 'left')
  .map((row) => ({ ...row, d0: row.b0 * 2 }))
  .drop('c0')
  .withColumn('a1', F.col('b0').plus(1))
  .withColumnRenamed('a1', 'b1')
  .join(cities.select('id', F.col('city').as('c1')), 'id', 'left')
  .filter((row) => row.b1 > 1)
  .drop('c1')
  .withColumn('a2', F.col('b1').plus(2))
  .withColumnRenamed('a2', 'b2')
  .join(cities.select('id', F.col('city').as('c2')), 'id', 'left')
  .map((row) => ({ ...row, d2: row.b2 * 2 }))
  .drop('c2')
  .withColumn('a3', F.col('b2').plus(3))
  .withColumnRenamed('a3', 'b3')
  .join(cities.select('id', F.col('city').as('c3')), 'id', 'left')
  .filter((row) => row.b3 > 3)
  .drop('c3')
  .withColumn('a4', F.col('b3').plus(4))
  .withColumnRenamed('a4', 'b4')
  .join(cities.select('id', F.col('city').as('c4')), 'id', 'left')
  .map((row) => ({ ...row, d4: row.b4 * 2 }))
  .drop('c4')
  .withColumn('a5', F.col('b4').plus(5))
  .withColumnRenamed('a5', 'b5')
  .join(cities.select('id', F.col('city').as('c5')), 'id', 'left')
  .filter((row) => row.b5 > 5)
  .groupBy('name', 'c5')
  .agg(F.max('b5').as('most'));

const row = await chain.first();
export const typed: { name: string; c5: string | null; most: number | null } = row;
// @ts-expect-error it was not grouped by
export const lost = row.b0;
