// Fields as variants, each of the narrowest type that its text has.
import { readValues, vectorOf } from '../columns/values.js';
import type { Vector } from '../columns/vector.js';
import type { Arena } from '../memory/arena.js';
import { VARIANT } from '../types/data-type.js';
import { encodeVariant } from '../types/variant/encode.js';
import { guessNode } from '../types/variant/guess.js';
import type { VariantNode } from '../types/variant/node.js';
import { type FieldRules, parseField } from './parse-field.js';

function nodesOf(texts: Vector, rules: FieldRules, { heap }: Arena): VariantNode[] {
  return (readValues(texts, texts.size, heap) as (string | null)[]).map((text) =>
    text === null ? null : guessNode(text, (type) => parseField(text, type, rules)),
  );
}

/** From a flat string column. */
export function fieldVariants(texts: Vector, rules: FieldRules, scratch: Arena): Vector {
  const variants = nodesOf(texts, rules, scratch).map((node) => node && encodeVariant(node));
  return vectorOf(VARIANT, variants, scratch);
}

/** For `singleVariantColumn`: an object for each record, with as many of the named columns as it has fields. */
export function recordVariants(
  columns: readonly (readonly [name: string, texts: Vector])[],
  fieldCounts: readonly number[],
  rules: FieldRules,
  scratch: Arena,
): Vector {
  const nodes = columns.map(([, texts]) => nodesOf(texts, rules, scratch));
  const variants = fieldCounts.map((count, row) =>
    encodeVariant(new Map(columns.slice(0, count).map(([name], i) => [name, nodes[i][row]]))),
  );
  return vectorOf(VARIANT, variants, scratch);
}
