// The options that files and functions share.
import { anyText, flag, wholeNumber } from '../config/formats.js';
import type { Options } from '../config/options.js';
import type { Settings } from '../config/settings.js';
import type { Matching } from './field-matching.js';
import type { TypeOptions } from './spark-types.js';

const MAX_RECURSION_DEPTH = 15;

export function readMatching(options: Options, { caseSensitive }: Settings): Matching {
  return { byPosition: options.get('positionalFieldMatching', flag) ?? false, caseSensitive };
}

export function readTypeOptions(options: Options): TypeOptions {
  const prefix = options.get('stableIdentifierPrefixForUnionType', anyText) ?? 'member_';
  return {
    memberPrefix: options.get('enableStableIdentifiersForUnionType', flag) ? prefix : undefined,
    recursionDepth: options.get('recursiveFieldMaxDepth', wholeNumber(-1, MAX_RECURSION_DEPTH)) ?? -1,
  };
}
