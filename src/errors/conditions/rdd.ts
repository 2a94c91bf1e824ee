import type { ConditionTable } from '../condition.js';

/** RDDs, and what their tasks share. */
export const rddConditions = {
  EMPTY_COLLECTION: {
    sqlState: '22000',
    message: 'The RDD has no records, so {action}() has no answer. Ask isEmpty() first.',
  },
  UNEXPECTED_RECORD: {
    sqlState: '42K09',
    message: '{operation} needs {expected}, and was given {actual}. Change the function that made it.',
  },
  INVALID_PARTITION: {
    sqlState: '22003',
    message: '{source} gave {actual} as a partition. It must be a whole number from 0 to {last}.',
  },
  UNDECLARED_DEPENDENCY: {
    sqlState: '55000',
    message:
      'compute() reads partition {partition} of RDD {rdd}, which is not among its dependencies. Give it in getDependencies().',
  },
  CANNOT_ZIP: { sqlState: '22000', message: 'Cannot zip RDDs with different numbers of {what}. {remedy}' },
  MISSING_SAMPLING_FRACTION: {
    sqlState: '22023',
    message: 'The key {key} has no fraction. Give one for every key, or filter the others out first.',
  },
  RDD_USED_IN_TASK: {
    sqlState: '0A000',
    message: 'Only the driver can transform an RDD or run its actions. Use join(), or broadcast what collect() gives.',
  },
  CANNOT_CHANGE_STORAGE_LEVEL: {
    sqlState: '55000',
    message: 'The RDD is already kept at the level {level}. Call unpersist() first.',
  },
  CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND: {
    sqlState: '56000',
    message:
      'Partition {partition} of a local checkpoint is lost or unpersisted, and its lineage was cut. checkpoint() keeps it in a folder of your choice.',
  },
  BROADCAST_DESTROYED: {
    sqlState: '55000',
    message: 'Broadcast {id} has been destroyed. Destroy it only when no RDD that uses it will be computed again.',
  },
  INVALID_BARRIER_STAGE: { sqlState: '55000', message: 'Cannot run the barrier stage: {reason}.' },
} as const satisfies ConditionTable;
