import { sliceBatch } from '../columns/batch.js';
import type { Consumer } from './consumer.js';

/** Skips `offset` rows of a partition and passes on the next `count`. */
export function limit(count: number, offset: number, next: Consumer): Consumer {
  return {
    push(batch) {
      const skipped = Math.min(offset, batch.rows);
      const taken = Math.min(count, batch.rows - skipped);
      offset -= skipped;
      count -= taken;
      return (taken === 0 || next.push(sliceBatch(batch, skipped, taken))) && count > 0;
    },
    finish: () => next.finish(),
  };
}
