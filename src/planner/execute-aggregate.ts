import { type AggregateMode, type Aggregation, partialTypes } from '../operators/aggregate/hash-aggregate.js';
import type { AggregateCall, Expression } from '../plan/expression.js';
import { bind } from '../plan/expression-tree.js';
import { BatchRdd, storedPartition } from './batch-rdd.js';
import { type Execution, type KeyDemand, typesOf } from './execution.js';
import { demandsThrough } from './key-demands.js';
import type { AggregateNode } from './physical.js';
import { bucketSizes, rowsOfShare } from './read-shuffle.js';
import { shareOut } from './share-out.js';
import type { Step } from './task-description.js';

/** Enough that one bucket is a small part of a thread's work. Neighbours are joined once their sizes are known. */
const BUCKETS_PER_THREAD = 16;
const MAX_BUCKETS = 256;
/** The states that one task merges, so that its table stays near the cache. */
const MERGED_BYTES = 2 * 2 ** 20;

/** `expressions` are the node's groups and then its aggregates. */
export function aggregationOf({ groups, child }: AggregateNode, expressions: readonly Expression[]): Aggregation {
  const bound = bind(expressions, child.output);
  return {
    groups: bound.slice(0, groups.length),
    calls: bound.slice(groups.length) as AggregateCall[],
    width: child.output.length,
  };
}

export async function executeAggregate(
  node: AggregateNode,
  demands: readonly KeyDemand[],
  { job, execute, resolve }: Execution,
): Promise<BatchRdd> {
  const [input, expressions] = await Promise.all([
    execute(node.child, demandsThrough(node.groups, demands)),
    resolve([...node.groups, ...node.aggregates]),
  ]);
  const aggregation = aggregationOf(node, expressions);
  const step = (mode: AggregateMode) => (): Step => ({ kind: 'aggregate', aggregation, mode });
  if (input.partitionCount <= 1) return input.coalesced().through(step('complete'), typesOf(node));

  const partial = input.through(step('partial'), partialTypes(aggregation));
  if (node.groups.length === 0)
    return BatchRdd.gathering(partial.types, await partial.store(job)).through(step('final'), typesOf(node));
  const buckets = Math.min(MAX_BUCKETS, BUCKETS_PER_THREAD * job.executor.threads);
  const shuffled = await partial.shuffle(job, { kind: 'hash', keys: [...node.groups.keys()], buckets });
  const shares = shareOut(bucketSizes(shuffled, buckets), MERGED_BYTES, job).filter(({ bytes }) => bytes > 0);
  const partitions = shares.map((share) => storedPartition(partial.types, () => rowsOfShare(shuffled, share)));
  return new BatchRdd(partial.types, partitions, [shuffled]).through(step('final'), typesOf(node));
}
