// Changes a warehouse that other processes change too. Each table that it makes has 50 rows of one value.
import { SparkSession } from '../../build/js/index.js';

const [warehouse, job, own] = process.argv.slice(2);
const spark = SparkSession.builder().master('local[1]').config('spark.sql.warehouse.dir', warehouse).getOrCreate();
const rows = (round) => `SELECT '${process.pid}-${round}' mark FROM range(50)`;

async function race(round) {
  await spark.sql(`ALTER TABLE shared SET TBLPROPERTIES (${own}${round} = 1)`);
  try {
    await spark.sql(`CREATE TABLE t${round} USING text AS ${rows(round)}`);
    console.log(`t${round} ${process.pid}-${round}`);
  } catch (error) {
    if (error.condition !== 'TABLE_OR_VIEW_ALREADY_EXISTS') throw error;
  }
}

async function churn(round) {
  await spark.sql(`CREATE OR REPLACE TABLE replaced USING text AS ${rows(round)}`);
  await spark.sql('DROP TABLE IF EXISTS renamed');
  await spark.sql(`CREATE TABLE IF NOT EXISTS made USING text AS ${rows(round)}`);
  await spark.sql('ALTER TABLE made RENAME TO renamed');
  if (round === 0) console.log('under way');
}

if (job === 'race') for (let round = 0; round < 25; round++) await race(round);
else for (let round = 0; ; round++) await churn(round);
