import type { Piscina } from 'piscina';
import { buildFile } from '../memory/build-files.js';
import type { Heap } from '../memory/heap.js';
import type { Attempt, Outcome } from './task.js';

/** The threads of one executor. They start with the first task, and do not keep the process alive while idle. */
export class WorkerPool {
  #pool: Promise<Piscina> | undefined;

  constructor(
    private readonly heap: Heap,
    private readonly threads: number,
  ) {}

  async run(attempt: Attempt): Promise<Outcome> {
    const pool = await this.started();
    // A task's own errors come back as outcomes, so a rejection means that the worker is gone.
    return pool
      .run(attempt)
      .catch((error: Error) => ({ kind: 'lostWorker', reason: `its worker died (${error.message})` }));
  }

  started(): Promise<Piscina> {
    return (this.#pool ??= this.#start());
  }

  async stop(): Promise<void> {
    await (await this.#pool)?.destroy();
  }

  async #start(): Promise<Piscina> {
    const { Piscina } = await import('piscina');
    const pool = new Piscina({
      filename: buildFile('js/worker.js'),
      workerData: this.heap.handle,
      minThreads: this.threads,
      maxThreads: this.threads,
      atomics: 'disabled',
      recordTiming: false,
      // A worker that inherits this flag refuses to load any file.
      execArgv: process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined,
    });
    pool.on('workerDestroy', () => setImmediate(() => this.#dropIfDeserted(pool)));
    // A worker that dies while idle is replaced, and no task needs to hear of it.
    return pool.on('error', () => undefined);
  }

  /** Once a worker has died while starting, Piscina replaces no more, and its queue would wait for ever. */
  #dropIfDeserted(pool: Piscina): void {
    if (pool.threads.length > 0 || pool.queueSize === 0) return;
    this.#pool = undefined;
    void pool.destroy();
  }
}
