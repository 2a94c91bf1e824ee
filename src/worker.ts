// What each Piscina worker runs.
import { workerData } from 'piscina';
import { provideExports } from './closure/travel.js';
import { Heap, type HeapHandle } from './memory/heap.js';
import { runTask } from './planner/run-task.js';
import { type Attempt, type Outcome, runAttempt } from './scheduler/task.js';

const heap = new Heap(workerData as HeapHandle);
provideExports(() => import('./index.js'));

export default function work(attempt: Attempt): Promise<Outcome> {
  return runAttempt(attempt, heap, runTask);
}
