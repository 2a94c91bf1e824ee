// Hadoop's globs: `*`, `?`, `[a-c]`, `[^a]` or `[!a]`, `{one,other}`, and a backslash before a plain character.
import { sparkError } from '../../errors/spark-error.js';

/** Braces multiply, and each pattern that they make is looked up by itself. */
const MAX_ALTERNATIVES = 10_000;

/** A test of one character, or `*`. */
type Token = ((character: string) => boolean) | '*';

export function isGlob(path: string): boolean {
  return /[*?[{\\]/.test(path);
}

function invalid(pattern: string, reason: string): Error {
  return sparkError('INVALID_GLOB_PATTERN', { pattern, reason });
}

/** The patterns without braces that this one stands for. Braces may hold slashes and other braces. */
export function expandBraces(pattern: string): string[] {
  const patterns: string[] = [];
  const pending = [pattern];
  for (let text = pending.pop(); text !== undefined; text = pending.pop()) {
    const cuts = firstBraces(text, pattern);
    if (!cuts) patterns.push(text);
    else {
      const [before, after] = [text.slice(0, cuts[0]), text.slice(cuts.at(-1)! + 1)];
      for (let i = cuts.length - 1; i > 0; i--) pending.push(before + text.slice(cuts[i - 1] + 1, cuts[i]) + after);
    }
    if (patterns.length + pending.length > MAX_ALTERNATIVES) {
      throw invalid(pattern, `it stands for more than ${MAX_ALTERNATIVES} patterns`);
    }
  }
  return patterns;
}

/** Where the first pair of braces opens, has its own commas, and closes. */
function firstBraces(text: string, pattern: string): number[] | undefined {
  const cuts: number[] = [];
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(/\\.|[{,}]/gs)) {
    if (mark === '{' ? depth++ === 0 : mark === ',' && depth === 1) cuts.push(index);
    else if (mark === '}' && depth > 0 && --depth === 0) return [...cuts, index];
  }
  if (depth > 0) throw invalid(pattern, 'a "{" is not closed');
  return undefined;
}

/** A test of one name. */
export function globMatcher(pattern: string): (name: string) => boolean {
  const alternatives = expandBraces(pattern).map(tokensOf);
  return (name) => alternatives.some((tokens) => matches(tokens, [...name]));
}

function tokensOf(pattern: string): Token[] {
  return [...pattern.matchAll(/\[([!^]?)((?:\\.|[^\\\]])+)\]|\\?(.)/gsu)].map(([text, negated, set, plain]): Token => {
    if (text === '[') throw invalid(pattern, 'a "[" is not closed');
    if (text === '*') return text;
    if (plain !== undefined) return (character) => text === '?' || character === plain;
    const ranges = [...set.matchAll(/\\?(.)(?:-\\?(.))?/gsu)];
    return (character) => ranges.some(([, low, high = low]) => low <= character && character <= high) === !negated;
  });
}

/** Only the last star is ever tried again, so no pattern takes long. */
function matches(tokens: readonly Token[], characters: readonly string[]): boolean {
  let [next, afterStar, starEnd] = [0, -1, 0];
  for (let at = 0; at < characters.length;) {
    const token: Token | undefined = tokens[next++];
    if (token === '*') [afterStar, starEnd] = [next, at];
    else if (token?.(characters[at])) at++;
    else if (afterStar < 0) return false;
    else [next, at] = [afterStar, ++starEnd];
  }
  return tokens.slice(next).every((token) => token === '*');
}
