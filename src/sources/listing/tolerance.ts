import { SparkError } from '../../errors/spark-error.js';

/** Which faults in a file make a query go on without the rest of it. It is plain data. */
export interface Tolerance {
  readonly corrupt: boolean;
  readonly missing: boolean;
}

/** Follows the number in a warning. */
export const SKIPPED_FILES = 'file(s) or parts of files could not be read and were skipped';

export function isTolerated(error: unknown, { corrupt, missing }: Tolerance): error is SparkError {
  if (!(error instanceof SparkError) || !error.condition.startsWith('FAILED_READ_FILE.')) return false;
  if (error.condition === 'FAILED_READ_FILE.FILE_NOT_EXIST') return missing;
  // To go on after a change would mix two versions.
  return corrupt && error.condition !== 'FAILED_READ_FILE.FILE_CHANGED';
}

export function describeSkip(path: string, { message }: SparkError): string {
  return `${path}: ${message.replace(/\.? SQLSTATE.*/s, '')}`;
}
