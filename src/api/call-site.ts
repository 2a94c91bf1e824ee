import { fileURLToPath } from 'node:url';
import type { Origin } from '../errors/origin.js';

/** Enough to get past the API's own frames, and few enough to cost only microseconds. */
const FRAMES = 8;

const OWN_FOLDER = new URL('.', import.meta.url);

/** The user's call that is running. Its text is made only when an error or a worker asks for it. */
export function callSite(): Origin {
  const trace: { stack?: unknown } = {};
  const limit = Error.stackTraceLimit;
  // `Reflect.set`, because the limit is read-only under --frozen-intrinsics.
  Reflect.set(Error, 'stackTraceLimit', FRAMES);
  Error.captureStackTrace(trace, callSite);
  Reflect.set(Error, 'stackTraceLimit', limit);
  let caller: string | undefined;
  return {
    query: { sql: '' },
    start: 0,
    end: 0,
    get caller() {
      return (caller ??= firstForeignFrame(String(trace.stack)));
    },
  };
}

function firstForeignFrame(stack: string): string {
  const own = ['node:', OWN_FOLDER.href, fileURLToPath(OWN_FOLDER)];
  for (const [, place] of stack.matchAll(/^\s+at (?:.*? \()?(.+:\d+:\d+)\)?$/gm)) {
    if (!own.some((prefix) => place.startsWith(prefix))) return place;
  }
  return 'an unknown place';
}
