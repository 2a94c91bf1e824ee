import { Arena } from './arena.js';
import { Heap } from './heap.js';
import type { Workspace } from './workspace.js';

const HEAP_BYTES = 256 * 2 ** 20;
const BATCH_ROWS = 4096;
const OWNER = 1;

let heap: Heap | undefined;
let users = 0;

/** Runs small work that belongs to no job, such as folding constants, in a heap that only this thread uses. */
export function withLocalWorkspace<T>(work: (workspace: Workspace) => T): T {
  heap ??= Heap.create(HEAP_BYTES);
  const arena = new Arena(heap, OWNER);
  users++;
  try {
    return work({
      heap,
      arena,
      scratch: arena.sibling(),
      batchRows: BATCH_ROWS,
      isOutsideJob: true,
      checkCancelled: () => undefined,
    });
  } finally {
    if (--users === 0) heap.pages.freeAllOf(OWNER);
  }
}
