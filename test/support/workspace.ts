import { Arena } from '../../src/memory/arena.js';
import { Heap } from '../../src/memory/heap.js';
import { Warnings } from '../../src/scheduler/warnings.js';

const heap = Heap.create(2 ** 32);
const [BALLAST, OWNER] = [1, 2];

// The lower 2 GiB are taken, so every test works with addresses that are negative as 32-bit integers.
heap.pages.claim(2 ** 15, BALLAST);

/** Runs `work` with the memory of one task, and frees it afterwards. */
export function withWorkspace(work, batchRows = 4096) {
  const arena = new Arena(heap, OWNER);
  const free = () => heap.pages.freeAllOf(OWNER);
  let result;
  try {
    result = work({ heap, arena, scratch: arena.sibling(), batchRows, warnings: new Warnings(), checkCancelled() {} });
  } finally {
    if (!(result instanceof Promise)) free();
  }
  return result instanceof Promise ? result.finally(free) : result;
}
