import { rowsOfBuckets } from '../operators/shuffle.js';
import type { StoredBatch } from '../operators/stored-batches.js';
import type { ShuffleStage } from './batch-rdd.js';
import type { Share } from './share-out.js';

/** The measured bytes in each bucket of a finished shuffle. */
export function bucketSizes(stage: ShuffleStage, buckets: number): number[] {
  const sizes = new Array<number>(buckets).fill(0);
  for (const { stored, firstBucket, ends } of stage.results.flat()) {
    ends.forEach((end, i) => (sizes[firstBucket + i] += ((end - (ends[i - 1] ?? 0)) * stored.bytes) / stored.rows));
  }
  return sizes;
}

export function rowsOfShare(stage: ShuffleStage, { first, end }: Pick<Share, 'first' | 'end'>): StoredBatch[] {
  return rowsOfBuckets(stage.results.flat(), first, end);
}
