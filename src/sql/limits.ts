// The parser and the passes after it recurse, so what could exhaust their stack is refused here.
import type { Origin } from '../errors/origin.js';
import { type SparkError, sparkError } from '../errors/spark-error.js';

/** Parentheses, calls, CASEs, subqueries and types inside one another. Each level costs the parser a dozen frames. */
export const MAX_NESTING = 200;

/**
 * The levels of the finished tree. A chain such as `1 + 1 + …` or of UNIONs nests nothing in the text, but adds a level
 * with each link. This leaves room for 1,000 links and their operands. AND, OR and lists are flat and do not count.
 */
const MAX_DEPTH = 1_200;

/** `CASE x WHEN …` and `x LIKE ANY …` repeat `x`, so nesting them multiplies the tree. It may grow by this much. */
const MAX_REPEATED_NODES = 200_000;
/** No syntax makes more nodes of a token than this without repeating. */
const NODES_PER_TOKEN = 3;

/** The properties of a node that hold no terms or relations of this text. */
const LEAF_PROPERTIES = new Set([
  'origin',
  'type',
  'value',
  'schema',
  'options',
  'source',
  'parts',
  'dataType',
  'properties',
]);

export function tooDeeplyNested(origin: Origin): SparkError {
  return tooComplex(`it nests more than ${MAX_NESTING} levels deep`, origin);
}

function tooComplex(reason: string, origin: Origin | undefined): SparkError {
  return sparkError('FAILED_TO_PARSE_TOO_COMPLEX', { reason }, origin);
}

/** Walks by shape and not by kind, so that new syntax is measured too. */
export function checkTreeSize(root: object, tokenCount: number): void {
  let nodesLeft = tokenCount * NODES_PER_TOKEN + MAX_REPEATED_NODES;
  const pending: [part: object, depthAbove: number][] = [[root, 0]];
  for (let entry = pending.pop(); entry; entry = pending.pop()) {
    const [part, depthAbove] = entry;
    const { kind, origin } = part as { kind?: string; origin?: Origin };
    const depth = kind ? depthAbove + 1 : depthAbove;
    if (depth > MAX_DEPTH) throw tooComplex(`it chains more than ${MAX_DEPTH} operators, joins or queries`, origin);
    if (kind && --nodesLeft < 0) throw tooComplex('its CASE or LIKE operands are repeated too often', origin);
    for (const [name, child] of Object.entries(part) as [string, unknown][]) {
      if (typeof child === 'object' && child !== null && !LEAF_PROPERTIES.has(name)) pending.push([child, depth]);
    }
  }
}
