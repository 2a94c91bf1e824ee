import { existsSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import type { Settings } from '../config/settings.js';
import { SparkError, sparkError } from '../errors/spark-error.js';
import { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import type { Owner } from '../memory/page-table.js';
import type { Executor } from './executor.js';
import { bytesOf, type Lineage, Stage } from './stage.js';
import type { Outcome } from './task.js';

/** How long a job may work on the driver's thread before the event loop gets a turn. */
const MILLISECONDS_PER_TURN = 10;

interface Output {
  readonly stage: Stage;
  readonly partition: number;
  readonly owner: Owner;
  /** Its spill file, if it has one and that is not known to be lost. */
  file: string | undefined;
}

/** The stages of one action. It owns all their memory, until `release` or `close`. */
export class Job {
  /** For the driver's own work, such as reading results. */
  readonly arena: Arena;
  readonly #outputs = new Set<Output>();
  readonly #pinned = new Set<Stage>();
  readonly #running = new Set<Promise<unknown>>();
  #failure: { readonly reason: unknown } | undefined;
  #closing: Promise<void> | undefined;
  #turnEnds = performance.now() + MILLISECONDS_PER_TURN;

  constructor(
    readonly executor: Executor,
    readonly settings: Settings,
    private readonly cancelFlag: Address,
    private readonly onClosed: () => void,
  ) {
    this.arena = new Arena(executor.heap, executor.newOwner());
    executor.heap.bytes[cancelFlag] = 0;
  }

  newStage<Result>(lineage: Lineage<unknown>): Stage<Result> {
    const stage = new Stage<Result>(lineage);
    stage.isTiny = bytesOf(lineage) < this.settings.driverTaskBytes;
    return stage;
  }

  /** Computes the partitions from `first` up to `end`. */
  run(stage: Stage, first = 0, end = stage.lineage.partitions.length): Promise<void> {
    for (let partition = first; partition < end; partition++) stage.missing.add(partition);
    return this.#complete(stage);
  }

  /** Reserves memory that the stage's results will hold and cannot spill, if the executor has that much to give. */
  pin(stage: Stage, bytes: number): boolean {
    if (!this.executor.pin(bytes)) return false;
    stage.pinnedBytes = bytes;
    this.#pinned.add(stage);
    return true;
  }

  /** Frees a stage's results, which no task may be reading. If they are needed again, they are computed again. */
  release(stage: Stage): void {
    for (const output of this.#outputs) if (output.stage === stage) this.#free(output);
    for (const partition of stage.computations.keys()) stage.missing.add(partition);
    stage.computations.clear();
    if (this.#pinned.delete(stage)) this.executor.unpin(stage.pinnedBytes);
  }

  /** Computes again what a stage has lost with the file. */
  recover(stage: Stage, file: string): Promise<void> {
    this.#forgetLost(file);
    return this.#complete(stage);
  }

  /** Stops the tasks. Whoever waits for them, or asks for more, gets the first reason given. */
  cancel(reason: unknown): void {
    if (this.#failure) return;
    this.#failure = { reason };
    Atomics.store(this.executor.heap.bytes, this.cancelFlag, 1);
  }

  /** Gives the event loop a turn, if the job has held the driver's thread for a while. */
  async letOthersRun(): Promise<void> {
    if (performance.now() > this.#turnEnds) {
      await setImmediate();
      this.#turnEnds = performance.now() + MILLISECONDS_PER_TURN;
    }
    this.throwIfCancelled();
  }

  throwIfCancelled(): void {
    if (this.#failure) throw this.#failure.reason;
  }

  close(why = 'it has ended'): Promise<void> {
    // The error is made only if a task or a reader is left to see it.
    this.#failure ??= {
      get reason() {
        return sparkError('SPARK_JOB_CANCELLED', { reason: why });
      },
    };
    return (this.#closing ??= this.#freeAll());
  }

  async #freeAll(): Promise<void> {
    Atomics.store(this.executor.heap.bytes, this.cancelFlag, 1);
    await Promise.allSettled(this.#running);
    for (const output of this.#outputs) this.#free(output);
    for (const stage of this.#pinned) this.executor.unpin(stage.pinnedBytes);
    this.#pinned.clear();
    this.executor.free(this.arena.owner, false);
    this.onClosed();
  }

  async #complete(stage: Stage): Promise<void> {
    while (stage.missing.size > 0) {
      const queue = [...stage.missing].values();
      const lane = async (): Promise<void> => {
        for (const partition of queue) await this.#compute(stage, partition);
      };
      await Promise.all(Array.from({ length: this.executor.threads }, lane));
    }
  }

  #compute(stage: Stage, partition: number): Promise<void> {
    let computation = stage.computations.get(partition);
    if (!computation) {
      computation = this.#tryUntilDone(stage, partition).catch((error: unknown) => {
        this.cancel(error);
        this.throwIfCancelled();
      });
      stage.computations.set(partition, computation);
    }
    return computation;
  }

  async #tryUntilDone(stage: Stage, partition: number): Promise<void> {
    for (let failures = 0; ;) {
      for (const parent of stage.lineage.parents) if (parent.missing.size > 0) await this.#complete(parent);
      if (stage.isTiny) await this.letOthersRun();
      this.throwIfCancelled();
      const attempt = this.#attempt(stage, partition);
      this.#running.add(attempt);
      const outcome = await attempt.finally(() => this.#running.delete(attempt));
      this.throwIfCancelled();
      if (outcome.kind === 'done') return;
      if (outcome.kind === 'refused') throw new SparkError(outcome.details);
      if (outcome.kind === 'crashed')
        throw sparkError('INTERNAL_ERROR', { message: `A task threw ${outcome.error}.` }, undefined, outcome.error);
      // The job goes on, so the task ran out of patience: little input can still be much work.
      if (outcome.kind === 'interrupted') stage.isTiny = false;
      else if (++failures === this.executor.taskAttempts)
        throw sparkError('TASK_FAILED', { attempts: failures, reason: outcome.reason });
      if (outcome.kind === 'lostInput') this.#forgetLost(outcome.file);
    }
  }

  async #attempt(stage: Stage, partition: number): Promise<Outcome> {
    const { executor, cancelFlag, settings } = this;
    const task = stage.lineage.partitions[partition].task();
    const owner = executor.newOwner();
    const outcome = await executor.attempt(
      { task, outputOwner: owner, cancelFlag, batchRows: settings.batchRows },
      stage.isTiny,
    );
    if (outcome.kind === 'done') {
      this.#outputs.add({
        stage,
        partition,
        owner,
        file: outcome.spilledOutput > 0 ? executor.fileOf(owner) : undefined,
      });
      stage.results[partition] = outcome.result;
      stage.missing.delete(partition);
    }
    return outcome;
  }

  /** Files seldom go alone, so all are checked. What the outputs hold in the heap stays, for tasks that are reading it. */
  #forgetLost(lostFile: string): void {
    for (const output of this.#outputs) {
      if (output.file === undefined || (output.file !== lostFile && existsSync(output.file))) continue;
      output.file = undefined;
      this.executor.spillFolder.removeFileOf(output.owner);
      output.stage.computations.delete(output.partition);
      output.stage.missing.add(output.partition);
    }
  }

  #free(output: Output): void {
    this.#outputs.delete(output);
    this.executor.free(output.owner, output.file !== undefined);
  }
}
