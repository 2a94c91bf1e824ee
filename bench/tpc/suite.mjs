import { checkQuery } from '../answers.mjs';
import { withEngines } from '../peers/engine.mjs';
import { mebibytes, printTable } from '../report.mjs';
import { bestEngineTimes } from '../timing.mjs';
import { defaultQueries, readQueries, tpcdsTables, tpchTables } from './datasets.mjs';

export const benchTpch = (options) => benchQueries('TPC-H', 'tpch', tpchTables, options);
export const benchTpcds = (options) => benchQueries('TPC-DS', 'tpcds', tpcdsTables, options);

/** The engines take turns, query by query, so that a noisy minute falls on all of them. */
function benchQueries(title, benchmark, tablesOf, options) {
  const { format, scale, threads, runs, queries, isChosen, peers } = options;
  return withEngines(['flintframe', ...peers], tablesOf(format, scale), options, async (engines) => {
    const results = [];
    for (const query of readQueries(queries ?? defaultQueries(benchmark))) {
      if (isChosen(query.name)) results.push(await measure(query, engines, runs));
    }
    report(
      `${title} scale ${scale} from ${format}, ${threads} threads: milliseconds, best of ${runs}, answers checked`,
      engines,
      results,
    );
  });
}

async function measure({ name, sql }, engines, runs) {
  const [ours, ...peers] = engines;
  const first = await ours.query(sql);
  for (const peer of peers) await checkQuery({ name, sql }, first.rows, ours, peer);
  const peaks = [];
  const times = await bestEngineTimes(engines, runs, async (engine, i) => {
    const answer = await engine.query(sql);
    peaks[i] = answer.peakBytes;
    return answer;
  });
  return { name, first: first.milliseconds, times, peaks };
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
  const [ourPeak, ...theirPeaks] = results.at(-1).peaks.map((bytes) => (bytes ? mebibytes(bytes) : ''));
  printTable(
    title,
    ['Query', 'First run', 'flintframe', ...engines.slice(1).flatMap(({ name }) => [name, 'Ratio'])],
    [...results.map(rowOf), rowOf(total), ['Peak MiB', '', ourPeak, ...theirPeaks.flatMap((peak) => [peak, ''])]],
  );
}
