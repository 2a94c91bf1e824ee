import { checkAnswer } from '../answers.mjs';
import { startEngine } from '../peers/engine.mjs';
import { printTable } from '../report.mjs';
import { bestTimes } from '../timing.mjs';
import { readQueries, tpchTables } from './dataset.mjs';

/** The engines take turns, query by query, so that a noisy minute falls on all of them. */
export async function benchTpch({ format, scale, threads, runs, queries, only, peers, conf }) {
  const tables = tpchTables(format, scale);
  const engines = [];
  try {
    for (const name of ['flintframe', ...peers]) engines.push(await startEngine(name, { threads, tables, conf }));
    const results = [];
    for (const query of readQueries(queries)) {
      if (only.length === 0 || only.includes(query.name)) results.push(await measure(query, engines, runs));
    }
    report(
      `TPC-H scale ${scale} from ${format}, ${threads} threads: milliseconds, best of ${runs}, answers checked`,
      engines,
      results,
    );
  } finally {
    await Promise.all(engines.map((engine) => engine.stop()));
  }
}

async function measure({ name, sql }, engines, runs) {
  const answers = [];
  for (const engine of engines) answers.push(await engine.query(sql));
  engines.slice(1).forEach((peer, i) => checkAnswer(name, answers[0].rows, peer.name, answers[i + 1].rows));
  const peaks = [];
  const contenders = engines.map((engine, i) => async () => {
    const { milliseconds, peakBytes } = await engine.query(sql);
    peaks[i] = peakBytes;
    return { overriddenDuration: milliseconds };
  });
  return { name, first: answers[0].milliseconds, times: await bestTimes(contenders, runs), peaks };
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
