import { once } from 'node:events';
import { Worker, workerData, parentPort } from 'node:worker_threads';
import { ClassTable, deserializeRecords, serializeRecords } from '../../../src/closure/records/index.js';
import { ship, unpack } from '../../../src/closure/ship.js';
export * from '../../../src/index.js';
export async function mapInWorker(values, fn) {
  await new Promise((r) => setTimeout(r, 1));
  const worker = new Worker(new URL(import.meta.url), { workerData: { parcel: ship([values, fn], 'fn') } });
  const [{ bytes, learned }] = await once(worker, 'message');
  const classes = new ClassTable();
  await classes.learn(learned);
  return deserializeRecords(bytes, classes);
}
if (workerData?.parcel) {
  const classes = new ClassTable();
  unpack(workerData.parcel, classes).then(([values, fn]) =>
    parentPort.postMessage({ bytes: serializeRecords(values.map(fn), classes), learned: classes.learned() }),
  );
}
