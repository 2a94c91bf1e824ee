import type { Arena } from './arena.js';
import type { Heap } from './heap.js';

/** The memory that one running task works in. All of it is freed when the task ends, however it ends. */
export interface Workspace {
  readonly heap: Heap;
  /**
   * For the batch in flight, used as a stack: whoever produces a batch marks the arena first, and rewinds it when the
   * consumer has returned. A consumer that wants to keep anything copies it.
   */
  readonly scratch: Arena;
  /** For what lives as long as the task. Take a `sibling()` for what is freed sooner. */
  readonly arena: Arena;
  /** The most rows that a batch should have. */
  readonly batchRows: number;
  /** The task's place in its stage. Work outside a job has none. */
  readonly partition?: number;
  /** Set where nothing can cancel the work, so that what might never end has to give up by itself. */
  readonly isOutsideJob?: boolean;
  /** The stretch of a file that the batch in flight comes from, if any. */
  readonly reading?: { block?: { readonly path: string; readonly start: number; readonly length: number } };
  /** Throws if the task is to stop. Call it once per batch in any loop that can run long. */
  checkCancelled(): void;
}
