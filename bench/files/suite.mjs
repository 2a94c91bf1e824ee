// Reads and writes TPC-H's lineitem table in each format, beside DuckDB, and converts a large CSV file in little memory.
import { copyFileSync, createReadStream, createWriteStream, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { checkAnswer } from '../answers.mjs';
import { withEngines } from '../peers/engine.mjs';
import { cachedFolder, programIn, run } from '../peers/environments.mjs';
import { mebibytes, printTable } from '../report.mjs';
import { bestEngineTimes } from '../timing.mjs';
import { tpchTables } from '../tpc/datasets.mjs';

/** About 3 GB at scale 1. */
const LARGE_COPIES = 4;

const COPY_AS_JSON = `import duckdb, sys
duckdb.execute("SET enable_progress_bar = false")
duckdb.execute("COPY (FROM read_parquet($source)) TO $target (FORMAT json)", {"source": sys.argv[1], "target": sys.argv[2]})`;

const lineitem = (format, scale) => ({ ...tpchTables(format, scale).at(-1), name: `from_${format}` });

function jsonTable(scale) {
  const parquet = lineitem('parquet', scale);
  const folder = cachedFolder(`tpch-${scale}-json`, (draft) =>
    run(programIn('peers'), '-c', COPY_AS_JSON, parquet.path, join(draft, 'lineitem.json')),
  );
  return { ...parquet, name: 'from_json', format: 'json', path: join(folder, 'lineitem.json') };
}

/** It needs every value of every column, and statistics cannot answer it. */
function summaryOf({ name, schema }) {
  const totals = schema.split(', ').map((field) => {
    const [column, type] = field.split(' ');
    return `sum(${type === 'STRING' ? `length(${column})` : type === 'DATE' ? `year(${column})` : column})`;
  });
  return `SELECT ${totals.join(', ')} FROM ${name}`;
}

export async function benchFiles(options) {
  const { scale, threads, runs, isChosen } = options;
  const folder = mkdtempSync(join(tmpdir(), 'flintframe-bench-'));
  const cases = Object.entries({
    'read-csv': () => reading(lineitem('csv', scale), options),
    'read-json': () => reading(jsonTable(scale), options),
    'read-parquet': () => reading(lineitem('parquet', scale), options),
    'write-csv': () => writing('csv', folder, options),
    'write-parquet': () => writing('parquet', folder, options),
  }).filter(([name]) => isChosen(name));
  try {
    const rows = [];
    for (const [name, measure] of cases) {
      const [ours, theirs] = await measure();
      rows.push([name, ours.toFixed(0), theirs.toFixed(0), (ours / theirs).toFixed(2)]);
    }
    const title = `TPC-H's lineitem at scale ${scale}, ${threads} threads: milliseconds, best of ${runs}, answers checked`;
    if (rows.length > 0) printTable(title, ['Work', 'flintframe', 'duckdb', 'Ratio'], rows);
    if (isChosen('memory')) await convertLargeFile(folder, options);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function reading(table, options) {
  return withEngines(['flintframe', 'duckdb'], [table], options, async (engines) => {
    const answers = {};
    const query = async (engine) => (answers[engine.name] = await engine.query(summaryOf(table)));
    const times = await bestEngineTimes(engines, options.runs, query);
    checkAnswer(table.name, answers.flintframe.rows, 'duckdb', answers.duckdb.rows);
    return times;
  });
}

/** Both read the Parquet file as they write. DuckDB then checks what we wrote. */
async function writing(format, folder, options) {
  const source = lineitem('parquet', options.scale);
  const pathOf = (name) => join(folder, `${name}.${format}`);
  const times = await withEngines(['flintframe', 'duckdb'], [source], options, (engines) =>
    bestEngineTimes(engines, options.runs, (engine) => {
      rmSync(pathOf(engine.name), { recursive: true, force: true });
      return engine.write({ table: source.name, format, path: pathOf(engine.name) });
    }),
  );
  const written = { ...source, name: 'written', format, path: join(pathOf('flintframe'), `*.${format}`) };
  await withEngines(['duckdb'], [source, written], options, async ([duckdb]) => {
    const [ours, theirs] = [await duckdb.query(summaryOf(written)), await duckdb.query(summaryOf(source))];
    checkAnswer(`write-${format}`, ours.rows, 'duckdb', theirs.rows);
  });
  for (const name of readdirSync(folder)) rmSync(join(folder, name), { recursive: true });
  return times;
}

async function convertLargeFile(folder, options) {
  const small = lineitem('csv', options.scale);
  const large = { ...small, path: join(folder, 'large.csv') };
  copyFileSync(small.path, large.path);
  // In pieces, because a child's peak memory starts at what its parent held.
  const headerBytes = `${small.schema.split(', ').map((field) => field.split(' ')[0])}\n`.length;
  for (let copy = 1; copy < LARGE_COPIES; copy++)
    await pipeline(createReadStream(small.path, { start: headerBytes }), createWriteStream(large.path, { flags: 'a' }));
  const steps = await withEngines(['flintframe'], [large], options, async ([engine]) => ({
    Aggregate: await engine.query(`${summaryOf(large)} GROUP BY l_shipdate, l_shipmode`),
    'Convert to Parquet': await engine.write({ table: large.name, format: 'parquet', path: join(folder, 'large') }),
  }));
  printTable(
    `One CSV file of ${mebibytes(statSync(large.path).size)} MiB, in one process`,
    ['Work', 'Milliseconds', 'Peak MiB so far'],
    Object.entries(steps).map(([name, step]) => [name, step.milliseconds.toFixed(0), mebibytes(step.peakBytes)]),
  );
}
