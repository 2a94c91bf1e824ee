// The same RDD programs in flintframe and in Scala Spark, each warm, with their answers compared.
import { deepStrictEqual } from 'node:assert';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withEngines } from '../peers/engine.mjs';
import { printTable } from '../report.mjs';
import { bestEngineTimes } from '../timing.mjs';
import { writeText } from './text.mjs';

export async function benchRdd(options) {
  const { threads, runs, isChosen, text } = options;
  const scaled = (size) => Math.ceil(size * Number(options.scale));
  const folder = mkdtempSync(join(tmpdir(), 'flintframe-bench-'));
  const cases = [
    { name: 'wordCount', path: join(folder, 'text.txt'), bytes: scaled(200e6) },
    { name: 'reduceByKey', pairs: scaled(10e6), keys: scaled(1e6) },
    { name: 'sortByKey', pairs: scaled(10e6), keys: 2 ** 31 },
  ].filter(({ name }) => isChosen(name));
  try {
    if (cases.length === 0) return;
    if (cases[0].path) writeText(cases[0].path, cases[0].bytes, text);
    const rows = [];
    await withEngines(['flintframe', 'scala'], [], options, async (engines) => {
      for (const work of cases) rows.push(await measure({ ...work, partitions: 2 * threads }, engines, runs));
    });
    printTable(
      `RDDs at scale ${options.scale}, ${threads} threads: milliseconds, best of ${runs} after a first, answers checked`,
      ['Work', 'flintframe, first', 'flintframe', 'Scala Spark, first', 'Scala Spark', 'Times as fast'],
      rows,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function measure(work, engines, runs) {
  const [ourFirst, theirFirst] = [await engines[0].rdd(work), await engines[1].rdd(work)];
  const [ours, theirs] = await bestEngineTimes(engines, runs, async (engine) => {
    const answer = await engine.rdd(work);
    deepStrictEqual(answer.rows, theirFirst.rows);
    return answer;
  });
  const times = [ourFirst.milliseconds, ours, theirFirst.milliseconds, theirs];
  return [work.name, ...times.map((time) => time.toFixed(0)), (theirs / ours).toFixed(2)];
}
