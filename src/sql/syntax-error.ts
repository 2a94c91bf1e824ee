import type { Origin } from '../errors/origin.js';
import { type SparkError, sparkError } from '../errors/spark-error.js';
import { editDistance, nearestNames } from '../errors/suggestions.js';
import type { Token } from './lexer.js';

interface DeadEnd {
  readonly origin: Origin;
  readonly token: Token;
  readonly previous: Token | undefined;
  /** The keywords and symbols that would have fitted in place of `token`, and of `previous`. */
  readonly tried: readonly string[];
  readonly triedBefore: readonly string[];
  readonly expected: string | undefined;
}

/** A token can be a string of megabytes; this much of it is enough to recognise it. */
const SHOWN_LENGTH = 60;
const MOST_SUGGESTIONS = 3;

export function syntaxError(deadEnd: DeadEnd): SparkError {
  const { origin, token, expected } = deadEnd;
  if (token.kind === 'unclosed') {
    if (token.value === '/*') return sparkError('UNCLOSED_BRACKETED_COMMENT', {}, origin);
    return sparkError(
      'PARSE_SYNTAX_ERROR',
      { error: `'${token.value}'`, hint: ': this quote is never closed' },
      origin,
    );
  }
  const error = token.kind === 'end' ? 'end of input' : `'${shorten(origin.query.sql.slice(token.start, token.end))}'`;
  const hint = describeTypo(deadEnd) ?? (expected && `expected ${expected}`);
  return sparkError('PARSE_SYNTAX_ERROR', { error, hint: hint ? `: ${hint}` : '' }, origin);
}

function shorten(text: string): string {
  return text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}...` : text;
}

/** In `SELECT a FORM t` the typo passes for an alias and the error comes a token late, so both are suspects. */
function describeTypo({ token, previous, tried, triedBefore }: DeadEnd): string | undefined {
  return suggestKeywords(token, tried) ?? (previous && suggestKeywords(previous, [...triedBefore, ...tried]));
}

function suggestKeywords({ kind, key, value }: Token, keys: readonly string[]): string | undefined {
  if (kind !== 'word' || keys.includes(key)) return undefined;
  const close = keys.filter((keyword) => /^\w/.test(keyword) && isTypoOf(key, keyword));
  const nearest = nearestNames(key, close, MOST_SUGGESTIONS);
  return nearest.length > 0 ? `'${value}' may be a misspelling of ${nearest.join(' or ')}` : undefined;
}

/** One slip for every three letters, or every short name would look like a keyword. */
function isTypoOf(word: string, keyword: string): boolean {
  return editDistance(word, keyword) <= Math.min(2, Math.floor(word.length / 3));
}
