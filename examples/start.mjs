// `npm start` joins and aggregates generated sales. `npm start -- FILE` summarises a CSV or Parquet file of your own.
import { resolve } from 'node:path';
import { SparkError, SparkSession } from 'flintframe';
import { reportOnSales } from './sales-report.mjs';
import { summarise } from './summarise.mjs';

const spark = SparkSession.builder().getOrCreate();
const [file] = process.argv.slice(2);
try {
  // npm runs its scripts in the package's folder, and notes where it was called.
  await (file ? summarise(spark, resolve(process.env.INIT_CWD ?? '.', file)) : reportOnSales(spark));
} catch (error) {
  if (!(error instanceof SparkError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await spark.stop();
}
