// Lambdas beside the same queries written with columns, and a function that stays JavaScript beside PySpark's UDF.
import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { functions as F, SparkSession, types as T } from 'flintframe';
import { peerEnvironment, programIn } from '../peers/environments.mjs';
import { printTable } from '../report.mjs';
import { bestTimes } from '../timing.mjs';

const ROWS_AT_SCALE_1 = 10_000_000;
/** These queries take some tens of milliseconds, so the best of a few runs would be noise. */
const QUICK_RUNS = 10;

const Sale = T.struct({ id: T.long, quantity: T.integer, price: T.double, region: T.string });
const COLUMNS = [
  'id',
  'if(id % 97 = 0, null, int(pmod(hash(id), 50))) AS quantity',
  'double(pmod(hash(id, 1), 100000)) / 100 AS price',
  "concat('region ', pmod(hash(id, 2), 20)) AS region",
];

export async function benchDatasets({ scale, threads, runs, isChosen, conf }) {
  const rows = Math.round(ROWS_AT_SCALE_1 * Number(scale));
  const folder = mkdtempSync(join(tmpdir(), 'flintframe-bench-'));
  const path = join(folder, 'sales');
  const spark = SparkSession.builder().master(`local[${threads}]`).config(conf).create();
  const title = (what) => `${what}, ${rows} rows of Parquet, ${threads} threads: milliseconds, answers checked`;
  try {
    await spark.range(rows).selectExpr(COLUMNS).write.parquet(path);
    const sales = spark.read.parquet(path).as(Sale);
    if (isChosen('lambdas')) {
      const table = [];
      for (const [name, pair] of Object.entries(lambdaCases(sales))) table.push([name, ...(await compare(pair, runs))]);
      printTable(title('Lambdas that are compiled'), ['Work', 'Lambdas', 'Columns', 'Ratio'], table);
    }
    if (isChosen('udf'))
      printTable(
        title('A UDF that runs as it is'),
        ['Work', 'flintframe', 'PySpark', 'Times as fast'],
        await udfs(sales, path, threads, runs),
      );
  } finally {
    await spark.stop();
    rmSync(folder, { recursive: true });
  }
}

function lambdaCases(sales) {
  const [least, region] = [10, 'region 7'];
  const [quantity, price] = [F.col('quantity'), F.col('price')];
  const totals = (rows) => rows.agg(F.count('*'), F.max('id'), F.max('total'));
  return {
    'Filter and map': [
      sales.filter((s) => s.quantity > least && s.price < 900).map((s) => ({ id: s.id, total: s.price * s.quantity })),
      sales.filter(quantity.gt(least).and(price.lt(900))).select('id', price.multiply(quantity).as('total')),
    ].map(totals),
    'Filter by text and map': [
      sales
        .filter((s) => s.region === region)
        .map(({ id, price }) => ({ id, total: price > 500 ? price * 0.9 : price })),
      sales
        .filter(F.col('region').equalTo(region))
        .select('id', F.when(price.gt(500), price.multiply(0.9)).otherwise(price).as('total')),
    ].map(totals),
  };
}

async function compare([lambdas, columns], runs) {
  deepStrictEqual(await lambdas.toHiveStrings(), await columns.toHiveStrings());
  // In turns, so that neither has the quieter moments to itself.
  const best = [Infinity, Infinity];
  for (let turn = 0; turn < QUICK_RUNS; turn++) {
    const times = await bestTimes([() => lambdas.collect(), () => columns.collect()], runs);
    times.forEach((time, i) => (best[i] = Math.min(best[i], time)));
  }
  return [best[0].toFixed(1), best[1].toFixed(1), (best[0] / best[1]).toFixed(2)];
}

/** udf.py has the same function. Its loop keeps it from being compiled into the plan. */
function digitSum(number) {
  let sum = 0;
  for (let rest = number; rest > 0; rest = Math.floor(rest / 10)) sum += rest % 10;
  return sum;
}

async function udfs(sales, path, threads, runs) {
  const query = sales.agg(F.sum(F.udf(digitSum, T.long)('id')));
  const answer = (await query.first()).get(0);
  const [ours] = await bestTimes([() => query.collect()], runs);
  const script = fileURLToPath(new URL('udf.py', import.meta.url));
  const python = programIn('peers');
  const env = { ...peerEnvironment(), PYSPARK_PYTHON: python };
  const printed = execFileSync(python, [script, path, threads, runs], { env, encoding: 'utf8', stdio: 'pipe' });
  const theirs = JSON.parse(printed.trim().split('\n').at(-1));
  deepStrictEqual(answer, theirs.answer);
  return [['Sum of digits', ours.toFixed(0), theirs.milliseconds.toFixed(0), (theirs.milliseconds / ours).toFixed(1)]];
}
