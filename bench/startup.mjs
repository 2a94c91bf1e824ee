// The time from starting a process to its first answer from a small CSV file.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachedFolder, peerEnvironment, programIn } from './peers/environments.mjs';
import { printTable } from './report.mjs';
import { bestTimes } from './timing.mjs';

const ROWS = 1000;

const PROGRAMS = {
  flintframe: () => [
    process.execPath,
    '--input-type=module',
    '-e',
    `import { SparkSession, functions as F } from 'flintframe';
     const spark = SparkSession.builder().master('local[2]').getOrCreate();
     const sales = spark.read.option('header', true).option('inferSchema', true).csv(process.argv[1]);
     await sales.groupBy('shop').agg(F.sum('amount')).orderBy('shop').show();`,
  ],
  duckdb: () => [
    programIn('peers'),
    '-c',
    `import sys, duckdb
print(duckdb.read_csv(sys.argv[1]).aggregate('shop, sum(amount)').order('shop'))`,
  ],
  spark: () => [
    programIn('peers'),
    '-uc',
    `import sys
from pyspark.sql import SparkSession
spark = SparkSession.builder.master('local[2]').getOrCreate()
spark.read.csv(sys.argv[1], header=True, inferSchema=True).groupBy('shop').sum('amount').orderBy('shop').show()`,
  ],
};

async function timeToFirstOutput([program, ...args]) {
  const options = {
    cwd: fileURLToPath(new URL('.', import.meta.url)),
    env: peerEnvironment(),
    stdio: ['ignore', 'pipe', 'ignore'],
  };
  const began = performance.now();
  const child = spawn(program, args, options);
  let answered;
  child.stdout.on('data', () => (answered ??= performance.now()));
  const [code] = await once(child, 'close');
  if (code !== 0) throw new Error(`${program} ended with the code ${code}.`);
  return { overriddenDuration: answered - began };
}

export async function benchStartup({ runs, peers }) {
  const lines = Array.from({ length: ROWS }, (_, i) => `shop ${i % 7},${i}\n`);
  const folder = cachedFolder('small-csv', (draft) =>
    writeFileSync(join(draft, 'sales.csv'), `shop,amount\n${lines.join('')}`),
  );
  const names = ['flintframe', ...peers].filter((name) => name in PROGRAMS);
  const commands = names.map((name) => [...PROGRAMS[name](), join(folder, 'sales.csv')]);
  const times = await bestTimes(
    commands.map((command) => () => timeToFirstOutput(command)),
    runs,
  );
  printTable(
    `A new process's first answer from a CSV file of ${ROWS} rows, best of ${runs}`,
    ['Engine', 'Milliseconds', 'Times ours'],
    names.map((name, i) => [name, times[i].toFixed(0), (times[i] / times[0]).toFixed(1)]),
  );
}
