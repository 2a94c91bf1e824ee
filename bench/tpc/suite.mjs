import { checkQuery } from '../answers.mjs';
import { startEngine } from '../peers/engine.mjs';
import { printTable } from '../report.mjs';
import { bestTimes } from '../timing.mjs';
import { defaultQueries, readQueries, tpcdsTables, tpchTables } from './datasets.mjs';

export const benchTpch = (options) => benchQueries('TPC-H', 'tpch', tpchTables, options);
export const benchTpcds = (options) => benchQueries('TPC-DS', 'tpcds', tpcdsTables, options);

/** The engines take turns, query by query, so that a noisy minute falls on all of them. */
async function benchQueries(title, benchmark, tablesOf, { format, scale, threads, runs, queries, only, peers, conf }) {
  const tables = tablesOf(format, scale);
  const engines = [];
  try {
    for (const name of ['flintframe', ...peers]) engines.push(await startEngine(name, { threads, tables, conf }));
    const results = [];
    for (const query of readQueries(queries ?? defaultQueries(benchmark))) {
      if (only.length === 0 || only.includes(query.name)) results.push(await measure(query, engines, runs));
    }
    report(
      `${title} scale ${scale} from ${format}, ${threads} threads: milliseconds, best of ${runs}, answers checked`,
      engines,
      results,
    );
  } finally {
    await Promise.all(engines.map((engine) => engine.stop()));
  }
}

async function measure({ name, sql }, engines, runs) {
  const [ours, ...peers] = engines;
  const first = await ours.query(sql);
  for (const peer of peers) await checkQuery({ name, sql }, first.rows, ours, peer);
  const peaks = [];
  const contenders = engines.map((engine, i) => async () => {
    const { milliseconds, peakBytes } = await engine.query(sql);
    peaks[i] = peakBytes;
    return { overriddenDuration: milliseconds };
  });
  return { name, first: first.milliseconds, times: await bestTimes(contenders, runs), peaks };
}

function report(title, engines, results) {
  const sum = (pick) => results.reduce((total, result) => total + pick(result), 0);
  const total = {
    name: 'Total',
    first: sum(({ first }) => first),
    times: engines.map((_, i) => sum(({ times }) => times[i])),
  };
  const rowOf = ({ name, first, times: [ours, ...theirs] }) => [
    name,
    first.toFixed(0),
    ours.toFixed(0),
    ...theirs.flatMap((time) => [time.toFixed(0), (ours / time).toFixed(2)]),
  ];
  const [ourPeak, ...theirPeaks] = results.at(-1).peaks.map((bytes) => (bytes ? (bytes / 2 ** 20).toFixed(0) : ''));
  printTable(
    title,
    ['Query', 'First run', 'flintframe', ...engines.slice(1).flatMap(({ name }) => [name, 'Ratio'])],
    [...results.map(rowOf), rowOf(total), ['Peak MiB', '', ourPeak, ...theirPeaks.flatMap((peak) => [peak, ''])]],
  );
}
