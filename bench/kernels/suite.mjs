// Each family of kernels beside the same work in plain JavaScript, on one thread.
import { Configuration } from '../../src/config/configuration.js';
import { createEvaluator } from '../../src/functions/registry.js';
import { Arena } from '../../src/memory/arena.js';
import { Heap } from '../../src/memory/heap.js';
import { printTable } from '../report.mjs';
import { bestTimes } from '../timing.mjs';
import { decodingCases } from './decoding.mjs';
import { operatorCases, ROWS } from './operators.mjs';

const OWNER = 1;

/** A case prepares its input, and gives the two ways of doing its work. Each returns a number that must be the other's. */
export async function benchKernels({ runs }) {
  const heap = Heap.create(2 ** 30);
  const settings = new Configuration().snapshot();
  const rows = [];
  for (const [name, prepare] of Object.entries({ ...operatorCases, ...decodingCases })) {
    const arena = new Arena(heap, OWNER);
    const workspace = { heap, arena, scratch: arena.sibling(), batchRows: settings.batchRows, checkCancelled() {} };
    const { wasm, plain } = await prepare(
      { ...workspace, evaluator: createEvaluator(workspace), operatorBytes: Infinity },
      settings,
    );
    const answers = [await wasm(), await plain()];
    if (answers[0] !== answers[1])
      throw new Error(`${name}: the kernels give ${answers[0]}, and JavaScript ${answers[1]}.`);
    const [ours, theirs] = await bestTimes([wasm, plain], runs);
    rows.push([name, ours.toFixed(1), theirs.toFixed(1), (theirs / ours).toFixed(1)]);
    heap.pages.freeAllOf(OWNER);
  }
  printTable(
    `Kernels on ${ROWS} rows: milliseconds, best of ${runs}`,
    ['Work', 'WebAssembly', 'JavaScript', 'Times as fast'],
    rows,
  );
}
