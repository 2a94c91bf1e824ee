// From tokens to variants.
import { fillLeftOver } from '../columns/left-over.js';
import { valueReader } from '../columns/values.js';
import { flatVector, type Vector } from '../columns/vector.js';
import { VIEW_BYTES } from '../columns/view-layout.js';
import { SparkError } from '../errors/spark-error.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { BOOLEAN, DOUBLE, STRING, VARIANT } from '../types/data-type.js';
import { encodeVariant } from '../types/variant/encode.js';
import { numberNode, objectNode, type VariantNode } from '../types/variant/node.js';
import { BUILD_WORK_BYTES } from '../types/variant/variant-layout.js';
import * as layout from './json-layout.js';
import { parseTexts } from './parse-texts.js';
import { type Token, Tokens } from './tape.js';

function nodeOfToken(token: Token, tokens: Tokens): VariantNode {
  switch (tokens.kind(token)) {
    case layout.NULL_TOKEN:
      return null;
    case layout.BOOLEAN_TOKEN:
      return { type: BOOLEAN, value: tokens.text(token) === 'true' };
    case layout.STRING_TOKEN:
      return { type: STRING, value: tokens.text(token) };
    case layout.NON_NUMERIC_TOKEN:
      return { type: DOUBLE, value: Number(tokens.text(token).replace('INF', 'Infinity')) };
    case layout.ARRAY_TOKEN:
      return tokens.children(token).map((element) => nodeOfToken(element, tokens));
    case layout.OBJECT_TOKEN:
      return objectNode(
        tokens.children(token).map((value) => [tokens.text(tokens.nameOf(value)), nodeOfToken(value, tokens)]),
      );
    default:
      return numberNode(tokens.text(token));
  }
}

/** JSON's null is a variant. A missing value is SQL's null, and so is one that `refuse` is told of. */
export function variantsOf(
  list: Address,
  rows: number,
  scratch: Arena,
  refuse: (row: number, error: SparkError) => void,
): Vector {
  const tokens = new Tokens(scratch.heap);
  function encodeRow(row: number): Uint8Array | null {
    try {
      return encodeVariant(nodeOfToken(tokens.at(list, row), tokens));
    } catch (error) {
      if (!(error instanceof SparkError)) throw error;
      refuse(row, error);
      return null;
    }
  }
  const { kernels } = scratch.heap;
  const bound = kernels.variantBound(list, rows);
  const sizes = [rows * VIEW_BYTES, rows, bound, BUILD_WORK_BYTES + Math.ceil(bound / 5)];
  const [views, outcomes, bytes, work] = sizes.map((size) => scratch.allocate(size));
  kernels.variantBuild(views, outcomes, bytes, list, rows, work);
  const variants = flatVector(VARIANT, rows, views, outcomes);
  return fillLeftOver(variants, layout.IS_LEFT_OVER, scratch, (left) => left.map(encodeRow));
}

/** The variants of JSON texts. `refuse` is told why a text has none. */
export function parseVariants(
  texts: Vector,
  rows: number,
  scratch: Arena,
  refuse?: (reason: string, text: string) => void,
): Vector {
  const tape = parseTexts(texts, rows, 0, scratch);
  const textAt = valueReader(texts, scratch.heap);
  for (let row = 0; refuse && row < rows; row++) {
    if (tape.faultOf(row) !== layout.NO_FAULT && textAt(row) !== null)
      refuse(tape.describeRecordFault(row), tape.recordExcerpt(row));
  }
  return variantsOf(tape.roots, rows, scratch, (row, error) => {
    if (refuse && error.condition !== 'VARIANT_DUPLICATE_KEY') throw error;
    refuse?.(`an object has the key "${error.messageParameters.key}" twice`, tape.recordExcerpt(row));
  });
}
