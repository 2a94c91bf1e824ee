import { extname } from 'node:path';
import { functions as F } from 'flintframe';

const NUMBERS = /^(tinyint|smallint|int|bigint|float|double|decimal.*)$/;
const UNORDERED = /^(map|array|struct|binary)|^interval$/;

function open(spark, path) {
  const extension = extname(path).slice(1).toLowerCase();
  if (!['csv', 'tsv', 'txt'].includes(extension)) return spark.read.format(extension || 'parquet').load(path);
  const reader = spark.read.option('header', true).option('inferSchema', true);
  return (extension === 'tsv' ? reader.option('sep', '\t') : reader).csv(path);
}

/** Prints a file's first rows, and each column's type, nulls, least and greatest value, and mean. */
export async function summarise(spark, path) {
  const began = performance.now();
  const table = open(spark, path);
  await table.show(5);

  const columns = await table.dtypes();
  const nothing = F.lit(null);
  const measures = columns.flatMap(([, type], i) => [
    F.count('*').minus(F.count(`c${i}`)),
    ...[F.min, F.max].map((extreme) => (UNORDERED.test(type) ? nothing : extreme(`c${i}`))),
    NUMBERS.test(type) ? F.round(F.avg(F.col(`c${i}`).cast('double')), 3) : nothing,
  ]);
  // By position, since a file's own names can hold anything.
  const totals = await table
    .toDF(columns.map((_, i) => `c${i}`))
    .agg(F.count('*'), ...measures.map((measure, i) => measure.cast('string').as(`m${i}`)))
    .first();

  const rows = columns.map((column, i) => [...column, ...[1, 2, 3, 4].map((k) => totals.get(4 * i + k) ?? '')]);
  const schema = 'column STRING, type STRING, nulls STRING, min STRING, max STRING, mean STRING';
  await spark.createDataFrame(rows, schema).show(rows.length, 30);
  console.log(`${totals.get(0).toLocaleString('en')} rows in ${Math.round(performance.now() - began)} ms.`);
}
