// The way of an error from a user's function, on a worker, to the caller of the action.
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { SparkError, sparkError } from '../errors/spark-error.js';
import { buildFile } from '../memory/build-files.js';
import { BlockLostError } from './blocks.js';

const OWN_FOLDER = buildFile('js/');

/** What was thrown, as plain data. */
export interface Thrown {
  readonly name: string;
  readonly message: string;
  readonly stack: string;
  /** Its own properties that hold simple values, such as `code`. */
  readonly properties: Readonly<Record<string, unknown>>;
}

export class UserCodeError extends Error {
  constructor(readonly thrown: Thrown) {
    super(thrown.message);
  }
}

/** For a `catch` around users' code. The engine's own errors pass through such code, and stay as they are. */
export function blameUser(error: unknown): Error {
  if (error instanceof SparkError || error instanceof BlockLostError || error instanceof UserCodeError) return error;
  if (!(error instanceof Error)) {
    const message = typeof error === 'string' ? error : inspect(error, { breakLength: Infinity });
    return new UserCodeError({ name: 'Error', message, stack: '', properties: {} });
  }
  const simple = Object.entries(error).filter(([, value]) => ['string', 'number', 'boolean'].includes(typeof value));
  const [name, message, stack] = [error.name, error.message, error.stack].map(String);
  return new UserCodeError({ name, message, stack, properties: Object.fromEntries(simple) });
}

export function userFunctionFailed({ name, message, stack, properties }: Thrown, partition: number): SparkError {
  const cause = Object.assign(new Error(message), properties, { name, stack: stack || message });
  const place = firstForeignFrame(stack);
  const parameters = { partition, place: place ? ` at ${place}` : '', error: `${name}: ${message}` };
  return sparkError('USER_FUNCTION_FAILED', parameters, undefined, cause);
}

function firstForeignFrame(stack: string): string | undefined {
  const own = ['node:', OWN_FOLDER, pathToFileURL(OWN_FOLDER).href];
  const places = Array.from(stack.matchAll(/^\s+at (?:async )?(?:.*? \()?(.+:\d+:\d+)\)?$/gm), ([, place]) => place);
  return places.find((place) => !own.some((prefix) => place.startsWith(prefix)));
}
