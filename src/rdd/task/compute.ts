// Turns a recipe and a partition's inputs into records.
import { sparkError } from '../../errors/spark-error.js';
import type { StoredBatch } from '../../operators/stored-batches.js';
import { readFiles, readsFiles } from '../files/read-files.js';
import type { FileRange } from '../files/recipes.js';
import { readThrough, writeThrough } from '../files/user-formats.js';
import { writeFile } from '../files/write-files.js';
import type { PlannedPartition } from '../jobs/task-description.js';
import type { PipeData } from '../pipe/piped-rdd.js';
import type { Recipe } from '../recipe.js';
import { compareKeys } from '../../closure/records/index.js';
import type { Stored } from './buckets.js';
import { pairOf } from './checks.js';
import { afterAll, type Chunks, chunksOf, inTurn, recordsOf, whenReady } from './chunks.js';
import { combine, combineLocally } from './combine.js';
import { computeCustom } from './custom.js';
import { cogroup, groupByKey, join, subtractByKey } from './groups.js';
import * as narrow from './narrow-steps.js';
import { storedPairs } from './pairs.js';
import { RecordBuffer, withoutWaiting } from './record-buffer.js';
import type { RunningTask } from './running-task.js';
import { sample } from './sampling.js';
import { sortPairs } from './sort-pairs.js';
import { summarize } from './summaries.js';

export function compute(recipe: Recipe, partition: PlannedPartition, task: RunningTask): Chunks {
  const { inputs, index, data } = partition;
  const input = (position = 0): Chunks => task.read(inputs[position]);
  const withStored = (next: (sides: Stored[]) => Chunks): Chunks =>
    whenReady(
      inTurn(inputs, (side) => storedPairs(side, task)),
      next,
    );
  const withIterators = (next: (iterators: IterableIterator<unknown>[]) => Chunks): Chunks =>
    whenReady(
      inTurn(inputs, (side) => withoutWaiting(task.read(side), task)),
      (sides) => next(sides.map(recordsOf)),
    );
  const given = (records: unknown): Chunks => chunksOf(records, task.chunkRecords, `${recipe.kind}()`);

  if (readsFiles(recipe)) return readFiles(recipe, data as FileRange[], task);
  switch (recipe.kind) {
    case 'parallelize':
      return task.load(data as StoredBatch[]);
    case 'range':
      return narrow.range(data as narrow.Progression, task);
    case 'custom':
      return computeCustom(recipe, partition, task);
    case 'lostCheckpoint':
      throw sparkError('CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND', { partition: index });

    case 'map':
      return narrow.map(input(), recipe.f);
    case 'filter':
      return narrow.filter(input(), recipe.f);
    case 'flatMap':
      return narrow.flatMap(input(), recipe.f, task);
    case 'keyBy':
      return narrow.map(input(), (record) => [recipe.f(record), record]);
    case 'keys':
      return narrow.map(input(), (record) => pairOf(record)[0]);
    case 'values':
      return narrow.map(input(), (record) => pairOf(record)[1]);
    case 'mapValues':
      return narrow.map(input(), (record) => [pairOf(record)[0], recipe.f(pairOf(record)[1])]);
    case 'flatMapValues':
      return narrow.flatMapValues(input(), recipe.f, task);
    case 'filterByRange':
      return narrow.filter(input(), (record) => {
        const [key] = pairOf(record);
        return compareKeys(recipe.lower, key) <= 0 && compareKeys(key, recipe.upper) <= 0;
      });
    case 'number':
      return narrow.numbered(input(), data as narrow.Progression);
    case 'deal':
      return narrow.deal(input(), index);
    case 'glom': {
      const records: unknown[] = [];
      return afterAll(
        input(),
        (chunk) => chunk.forEach((record) => records.push(record)),
        () => [[records]],
      );
    }

    case 'mapPartitions':
    case 'zipPartitions':
      return withIterators((iterators) => given(recipe.f(...iterators)));
    case 'mapPartitionsWithIndex':
      return withIterators(([records]) => given(recipe.f(index, records)));
    case 'runJob':
      return withIterators(([records]) => whenReady(recipe.f(records, task.context), (result) => [[result]]));
    case 'concatenate':
      return inputs.length === 1 ? input() : narrow.concatenate(inputs.map((_, position) => () => input(position)));
    case 'cartesian':
      return whenReady(RecordBuffer.of(input(1), task), (right) => narrow.cartesian(input(), right, task));
    case 'zip':
      return whenReady(withoutWaiting(input(1), task), (right) => narrow.zip(input(), right));

    case 'combineLocally':
      return combineLocally(input(), recipe, task);
    case 'combine':
      return withStored(([pairs]) => combine(pairs, recipe, task));
    case 'groupByKey':
      return withStored(([pairs]) => groupByKey(pairs, task));
    case 'cogroup':
      return withStored((sides) => cogroup(sides, task));
    case 'subtractByKey':
      return withStored((sides) => subtractByKey(sides, task));
    case 'join':
      return withStored((sides) => join(sides, recipe, task));
    case 'sortByKey':
      return withStored(([pairs]) => sortPairs(pairs, recipe.ordering, task));

    case 'inputFormat':
      return readThrough(recipe, data as StoredBatch[], task);
    case 'outputFormat':
      return writeThrough(recipe, input(), index, task);
    case 'saveAsTextFile':
    case 'saveAsObjectFile':
    case 'saveAsSequenceFile':
      return writeFile(recipe, input(), index, task);
    case 'pipe':
      return whenReady(import('../pipe/run-pipe.js'), ({ runPipe }) =>
        runPipe(recipe, data as PipeData, input(), index, task),
      );

    case 'split':
    case 'sample':
    case 'countStrata':
    case 'sampleExactly':
      return sample(recipe, input(), partition, task);
    default:
      return summarize(recipe, input(), index, task);
  }
}
