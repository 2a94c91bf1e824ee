import type { ConditionTable } from '../condition.js';

/** Functions and records on their way between threads, and in object files. */
export const closureConditions = {
  TASK_NOT_SERIALIZABLE: { sqlState: '42K0E', message: 'Cannot send this to the tasks: {path} {reason}' },
  CANNOT_LOAD_CAPTURED_IMPORT: {
    sqlState: '42K0E',
    message: 'A task cannot load {name}, which its function uses: {reason}. Import it inside the function.',
  },
  RECORD_NOT_SERIALIZABLE: { sqlState: '42K0E', message: 'Cannot store this {role}: {path} {reason}' },
  RECORD_CLASS_NOT_FOUND: {
    sqlState: '42704',
    message: 'The stored records are of the class {name}, and {problem}. Give the class to registerKryoClasses().',
  },
  MALFORMED_OBJECT_FILE: {
    sqlState: 'KD001',
    message: 'Cannot read the stored records: {reason}. Read only what saveAsObjectFile() or a checkpoint wrote.',
  },
} as const satisfies ConditionTable;
