import { sparkError } from '../../errors/spark-error.js';

export interface FieldToken {
  readonly kind: 'field';
  readonly letter: string;
  readonly count: number;
}

export type Token =
  | FieldToken
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'optional'; readonly tokens: readonly Token[] };

const UP_TO = (most: number): readonly number[] => Array.from({ length: most }, (_, i) => i + 1);

/** How often each letter may be repeated. */
const COUNTS = new Map<string, readonly number[]>([
  ...[...'aF'].map((letter) => [letter, UP_TO(1)] as const),
  ...[...'dhHkKms'].map((letter) => [letter, UP_TO(2)] as const),
  ...[...'GMLEQqz'].map((letter) => [letter, UP_TO(4)] as const),
  ...[...'XxZ'].map((letter) => [letter, UP_TO(5)] as const),
  ['D', UP_TO(3)],
  ['y', UP_TO(6)],
  ['S', UP_TO(9)],
  ['g', UP_TO(19)],
  ['V', [2]],
  ['O', [1, 4]],
  ['v', [1, 4]],
]);

/** Spark 2 knew these letters. A pattern that it took and that is refused now has a condition of its own. */
const SPARK_2_LETTERS = /^[GyMdkHmsSEDFwWahKzZYuXL]*$/;
const MAX_NESTING = 100;
const PIECE = /([A-Za-z])\1*|'(?:[^']|'')*'(?!')|[^]/gy;

function invalid(pattern: string, reason: string): Error {
  return sparkError('INVALID_DATETIME_PATTERN.WITH_SUGGESTION', { pattern, reason });
}

function refusal(pattern: string, reason: string, otherwise = invalid(pattern, reason)): Error {
  const unquoted = pattern.replace(/'[^']*'/g, '');
  if (!SPARK_2_LETTERS.test(unquoted.replace(/[^A-Za-z']/g, '')) || unquoted.includes('XXXX')) return otherwise;
  return sparkError('INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION', { pattern, reason });
}

export function illegalLetter(pattern: string, c: string, reason: string): Error {
  return refusal(pattern, reason, sparkError('INVALID_DATETIME_PATTERN.ILLEGAL_CHARACTER', { pattern, c }));
}

function fieldToken(pattern: string, run: string): FieldToken {
  const [letter, count] = [run[0], run.length];
  if (COUNTS.get(letter)?.includes(count)) return { kind: 'field', letter, count };
  if ('YWwuec'.includes(letter)) {
    const weekly = sparkError('INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_WEEK_BASED_PATTERN', {
      pattern,
      c: letter,
    });
    throw refusal(pattern, `${letter} counts in weeks, where y is the year and d the day`, weekly);
  }
  if ('ABnNp'.includes(letter)) throw illegalLetter(pattern, letter, `${letter} is not allowed`);
  if (!COUNTS.has(letter)) throw invalid(pattern, `${letter} is no pattern letter, so it needs single quotes`);
  const reason = `${letter} cannot be written ${count} time(s) in a row`;
  if (!'GMLEQqy'.includes(letter)) throw refusal(pattern, reason);
  throw refusal(pattern, reason, sparkError('INVALID_DATETIME_PATTERN.LENGTH', { pattern }));
}

/** An optional section that is left open ends with the pattern. */
export function tokenize(pattern: string): Token[] {
  const open: Token[][] = [[]];
  for (const [piece] of pattern.matchAll(PIECE)) {
    const tokens = open[open.length - 1];
    if (/^[A-Za-z]/.test(piece)) tokens.push(fieldToken(pattern, piece));
    else if (piece === "'") throw invalid(pattern, 'a quote is not closed');
    else if (piece === "''") tokens.push({ kind: 'literal', text: "'" });
    else if (piece[0] === "'") tokens.push({ kind: 'literal', text: piece.slice(1, -1).replaceAll("''", "'") });
    else if ('{}#'.includes(piece)) throw refusal(pattern, `${piece} is reserved, so it needs single quotes`);
    else if (piece === '[') {
      if (open.push([]) > MAX_NESTING) throw invalid(pattern, `it nests more than ${MAX_NESTING} optional sections`);
      tokens.push({ kind: 'optional', tokens: open[open.length - 1] });
    } else if (piece !== ']') tokens.push({ kind: 'literal', text: piece });
    else if (open.length > 1) open.pop();
    else throw refusal(pattern, 'a ] has no [ before it');
  }
  return open[0];
}

export function lettersOf(tokens: readonly Token[]): string {
  return tokens
    .map((token) => (token.kind === 'field' ? token.letter : token.kind === 'optional' ? lettersOf(token.tokens) : ''))
    .join('');
}
