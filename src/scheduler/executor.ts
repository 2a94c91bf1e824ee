import type { Settings } from '../config/settings.js';
import { Arena } from '../memory/arena.js';
import { Heap } from '../memory/heap.js';
import type { Owner } from '../memory/page-table.js';
import { BlockStore } from './blocks.js';
import { CacheStore } from './cache-store.js';
import type { Escort, Job } from './job.js';
import { spillFile, SpillFolder } from './spill-folder.js';
import { type Attempt, type Outcome, runAttempt, type RunTask } from './task.js';
import { WorkerPool } from './worker-pool.js';

const MEBIBYTE = 2 ** 20;
const MAX_BUDGET = 3072 * MEBIBYTE;

// The budget is shared out between running tasks and what is at rest: blocks, and join tables, which cannot spill.
const TASKS_SHARE = 0.4;
const AT_REST_SHARE = 0.6;
const CACHE_SHARE = 0.45;
const PINNED_SHARE = 0.5;
const LARGEST_PIN_SHARE = 0.25;

/** Beyond the budget the heap has room for batches in flight, readers' buffers, and a table's copy while it grows. */
const headroom = (budget: number, threads: number): number => budget + (512 + 64 * threads) * MEBIBYTE;

/** The longest that a tiny task holds the driver's thread before it is given to a worker after all. */
const DRIVER_PATIENCE_MILLISECONDS = 100;

const MAX_OWNER = 2 ** 31 - 1;

/** One heap, the workers attached to it, and its spill files. */
export class Executor {
  /** For a query that calls users' code. The session sets it. */
  escortOf: ((job: Job) => Escort) | undefined;
  readonly heap: Heap;
  readonly threads: number;
  readonly taskAttempts: number;
  /** What one operator of one task may hold. */
  readonly operatorBytes: number;
  readonly spillFolder: SpillFolder;
  readonly pool: WorkerPool;
  readonly cache = new CacheStore(this);
  /** All that finished tasks have written to disk. */
  spilledBytes = 0;
  /** Only one gang runs at a time: two could each hold some of the threads, and wait for the rest for ever. */
  gangInProgress: Promise<void> | undefined;
  readonly #budget: number;
  #pinnedBytes = 0;
  #lastOwner = 0;

  constructor(
    settings: Settings,
    private readonly runTask: RunTask,
  ) {
    this.threads = settings.master.threads;
    this.taskAttempts = settings.master.taskAttempts ?? settings.taskAttempts;
    this.#budget = Math.min(settings.executorMemory, MAX_BUDGET);
    this.operatorBytes = (this.#budget * TASKS_SHARE) / this.threads;
    this.heap = Heap.create(this.#budget + headroom(this.#budget, this.threads));
    this.spillFolder = new SpillFolder(settings.localDirectory);
    this.pool = new WorkerPool(this.heap, this.threads);
  }

  newOwner(): Owner {
    return (this.#lastOwner = (this.#lastOwner % MAX_OWNER) + 1);
  }

  fileOf(owner: Owner): string {
    return spillFile(this.spillFolder.path, owner);
  }

  /** For blocks that the driver writes itself. */
  storeOf(owner: Owner): BlockStore {
    return new BlockStore(new Arena(this.heap, owner), this.fileOf(owner), this.#budget * AT_REST_SHARE);
  }

  /** Afterwards the attempt holds nothing, unless it is done: then its output is the caller's to free. */
  async attempt(
    request: Pick<Attempt, 'task' | 'partition' | 'outputOwner' | 'cancelFlag' | 'batchRows'>,
    onDriver: boolean,
  ): Promise<Outcome> {
    this.trimCache();
    const attempt: Attempt = {
      ...request,
      scratchOwner: this.newOwner(),
      operatorBytes: this.operatorBytes,
      residentBytes: this.#budget * AT_REST_SHARE,
      spillFolder: this.spillFolder.path,
      patience: onDriver ? DRIVER_PATIENCE_MILLISECONDS : undefined,
    };
    const outcome = await (onDriver ? runAttempt(attempt, this.heap, this.runTask) : this.pool.run(attempt));
    this.free(attempt.scratchOwner, outcome.kind !== 'done' || outcome.spilledScratch > 0);
    if (outcome.kind !== 'done') this.free(attempt.outputOwner, true);
    else this.countSpilled(outcome.spilled);
    return outcome;
  }

  runAsGang(attempts: Promise<void>): Promise<void> {
    return (this.gangInProgress = attempts.finally(() => (this.gangInProgress = undefined)));
  }

  countSpilled(bytes: number): void {
    this.spilledBytes += bytes;
    if (bytes > 0) this.spillFolder.removeOnSignals();
  }

  /** The cache leaves some of the room at rest to running jobs, and gives way to join tables. */
  get cacheBytes(): number {
    return Math.min(this.#budget * CACHE_SHARE, this.#budget * AT_REST_SHARE - this.#pinnedBytes);
  }

  trimCache(): void {
    this.cache.trim(this.cacheBytes);
  }

  free(owner: Owner, mayHaveFile: boolean): void {
    this.heap.pages.freeAllOf(owner);
    if (mayHaveFile) this.spillFolder.removeFileOf(owner);
  }

  pin(bytes: number): boolean {
    const fits = bytes <= this.#budget * LARGEST_PIN_SHARE && this.#pinnedBytes + bytes <= this.#budget * PINNED_SHARE;
    if (fits) this.#pinnedBytes += bytes;
    return fits;
  }

  unpin(bytes: number): void {
    this.#pinnedBytes -= bytes;
  }

  async stop(): Promise<void> {
    await this.pool.stop();
    this.cache.clear();
    this.spillFolder.remove();
  }
}
