// A collated value's key is equal, and in order, by its bytes exactly where the value is by its collation.
import { sparkError, unsupported } from '../../errors/spark-error.js';
import { call, type Expression, literal } from '../../plan/expression.js';
import { type Collation, collationOf, INDETERMINATE, isCollated, mapStrings, rulesOf } from '../../types/collation.js';
import { BINARY, containsType, type DataType, STRING } from '../../types/data-type.js';
import type { Value } from '../../types/value.js';
import { retype } from '../casts/cast.js';
import { localeKeys } from './locale-keys.js';

/** Unlike `toLowerCase` alone, it gives a letter the same form wherever it stands. */
export const foldCase = (text: string): string => text.toLowerCase().replaceAll('ς', 'σ');

export function withoutTrailingSpaces(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ') end--;
  return text.slice(0, end);
}

const known = new Map<string, (text: string) => Uint8Array>();

function textKeys(rules: Collation): (text: string) => Uint8Array {
  const keyOf = rules.locale
    ? localeKeys(rules)
    : (text: string): Uint8Array => Buffer.from(rules.ignoresCase ? foldCase(text) : text);
  return rules.ignoresTrailingSpaces ? (text) => keyOf(withoutTrailingSpaces(text)) : keyOf;
}

export function keyOfValue(value: Value, type: DataType): Value {
  if (value === null) return null;
  if (type.kind === 'array') return (value as Value[]).map((element) => keyOfValue(element, type.elementType));
  if (type.kind === 'struct') return (value as Value[]).map((field, i) => keyOfValue(field, type.fields[i].dataType));
  if (type.kind !== 'string' || type.collation === undefined) return value;
  let keyOf = known.get(type.collation);
  if (!keyOf) known.set(type.collation, (keyOf = textKeys(rulesOf(type.collation))));
  return keyOf(value as string);
}

function keyByKernels(text: Expression, { ignoresCase, ignoresTrailingSpaces }: Collation): Expression {
  const [space, finalSigma, sigma] = [' ', 'ς', 'σ'].map((character) => literal(character, STRING));
  const trimmed = ignoresTrailingSpaces ? call('rtrim', [space, text], STRING) : text;
  return ignoresCase ? call('replace', [call('lower', [trimmed], STRING), finalSigma, sigma], STRING) : trimmed;
}

/** The expression itself where nothing in it is collated. */
export function collationKey(value: Expression): Expression {
  if (!isCollated(value.type)) return value;
  const rules = value.type.kind === 'string' ? rulesOf(collationOf(value.type)) : undefined;
  if (rules && !rules.locale) return keyByKernels(retype(value, STRING), rules);
  if (containsType(value.type, ({ kind }) => kind === 'map'))
    throw unsupported('comparing maps that hold collated strings');
  return call('collation_key', [value], mapStrings(value.type, keyType));
}

function keyType(string: DataType): DataType {
  if (collationOf(string) === INDETERMINATE) throw sparkError('INDETERMINATE_COLLATION', {});
  return isCollated(string) ? BINARY : string;
}
