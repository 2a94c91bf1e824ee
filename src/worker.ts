// What each Piscina worker runs.
import { workerData } from 'piscina';
import { provideExports } from './closure/travel.js';
import { Heap, type HeapHandle } from './memory/heap.js';
import { runTask } from './planner/run-task.js';
import type { RddTask } from './rdd/jobs/task-description.js';
import { type Attempt, type Outcome, runAttempt, type TaskContext } from './scheduler/task.js';

const heap = new Heap(workerData as HeapHandle);
provideExports(() => import('./index.js'));

async function runRddTask(task: RddTask, context: TaskContext): Promise<unknown> {
  return (await import('./rdd/task/run-rdd-task.js')).runRddTask(task, context);
}

export default function work(attempt: Attempt): Promise<Outcome> {
  return runAttempt(attempt, heap, (attempt.task as RddTask).kind === 'rdd' ? runRddTask : runTask);
}
