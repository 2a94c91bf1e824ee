import { oneOf } from './formats.js';
import type { Options } from './options.js';

/** What becomes of a record that does not fit the schema. */
export type ParseMode = 'PERMISSIVE' | 'DROPMALFORMED' | 'FAILFAST';

export function readParseMode(options: Options): ParseMode {
  return options.get('mode', oneOf('PERMISSIVE', 'DROPMALFORMED', 'FAILFAST')) ?? 'PERMISSIVE';
}
