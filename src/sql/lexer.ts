// Text to tokens. It never fails: SET takes any text, and only the parser knows whether a stray character matters.
import type { Settings } from '../config/settings.js';
import { unescapeString } from './string-escapes.js';

export interface Token {
  /** An `unclosed` string, quoted name or comment takes the rest of the text. */
  readonly kind: 'word' | 'quoted' | 'string' | 'number' | 'symbol' | 'unclosed' | 'end';
  /** What the grammar matches: a word in upper case, or a symbol. Empty for the other kinds. */
  readonly key: string;
  /** The text, without quotes and with escapes resolved. */
  readonly value: string;
  readonly start: number;
  readonly end: number;
}

/** The settings that change what quotes mean. */
export type Quoting = Partial<Pick<Settings, 'ansi' | 'doubleQuotedNames' | 'consecutiveStrings' | 'rawStrings'>>;

const SPACE = /\s+/y;
const LINE_END = /\r|(?<!\\)\n|$/g;
const COMMENT_BRACKET = /\/\*(?!\+)|\*\//g;
// Names may start with digits, so `1a` is a word.
const NUMBER = /(?:\d+[lsy]|(?:\d+\.\d*|\.\d+|\d+)(?:e[+-]?\d+)?(?:bd|[df])?)(?!\w)/iy;
const WORD = /\w+/y;
const ANY_SCRIPT_WORD = /[\p{L}\w]+/uy;
// `>>` is two tokens, since it also closes `ARRAY<ARRAY<INT>>`.
const SYMBOL = /<=>|<>|<=|>=|==|!=|!<|!>|<<|\|\||\|>|::|->|=>|[^]/uy;
const LAST_ASCII = 0x7f;

/** The last token is always an `end`. Hints are dropped with the comments; a SELECT looks for its own. */
export function tokenize(sql: string, quoting: Quoting = {}): Token[] {
  const tokens: Token[] = [];
  for (let at = skipBlank(sql, 0); at < sql.length;) {
    const token = readToken(sql, at, quoting);
    tokens.push(token);
    at = skipBlank(sql, token.end);
  }
  tokens.push({ kind: 'end', key: '', value: '', start: sql.length, end: sql.length });
  return tokens;
}

function matchAt(pattern: RegExp, sql: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(sql);
}

/** Stops before a comment that never ends. */
function skipBlank(sql: string, from: number): number {
  for (let at = from; ;) {
    at += matchAt(SPACE, sql, at)?.[0].length ?? 0;
    const end = commentEnd(sql, at);
    if (end === undefined) return at;
    at = end;
  }
}

function commentEnd(sql: string, start: number): number | undefined {
  if (sql.startsWith('--', start)) return matchAt(LINE_END, sql, start)?.index;
  if (!sql.startsWith('/*', start)) return undefined;
  let at = start + 2;
  for (let depth = 1; depth > 0;) {
    const bracket = matchAt(COMMENT_BRACKET, sql, at);
    if (!bracket) return undefined;
    depth += bracket[0] === '/*' ? 1 : -1;
    at = bracket.index + 2;
  }
  return at;
}

function readToken(sql: string, start: number, quoting: Quoting): Token {
  const first = sql[start];
  if (isStringQuote(first) || first === '`') return readQuoted(sql, start, quoting);
  if ((first === 'r' || first === 'R') && isStringQuote(sql[start + 1])) return readRawString(sql, start);
  if (sql.startsWith('/*', start)) return unclosed(sql, start, '/*');

  const number = matchAt(NUMBER, sql, start)?.[0];
  if (number) return { kind: 'number', key: '', value: number, start, end: start + number.length };
  const word = readWord(sql, start);
  if (word) return { kind: 'word', key: word.toUpperCase(), value: word, start, end: start + word.length };
  const symbol = matchAt(SYMBOL, sql, start)?.[0] ?? first;
  return { kind: 'symbol', key: symbol, value: symbol, start, end: start + symbol.length };
}

function isStringQuote(character: string): boolean {
  return character === "'" || character === '"';
}

/** Letters beyond ASCII are read too, so that the parser can tell the user to quote the name. */
function readWord(sql: string, start: number): string | undefined {
  const word = matchAt(WORD, sql, start)?.[0];
  return sql.charCodeAt(start + (word?.length ?? 0)) > LAST_ASCII ? matchAt(ANY_SCRIPT_WORD, sql, start)?.[0] : word;
}

/** A doubled quote stands for one. In a string, a backslash also escapes the next character. */
function readQuoted(sql: string, start: number, quoting: Quoting): Token {
  const quote = sql[start];
  const isString = quote === "'" || (quote === '"' && !(quoting.ansi && quoting.doubleQuotedNames));
  const isDoubled = (at: number): boolean => sql[at + 1] === quote && !(isString && quoting.consecutiveStrings);
  for (let at = start + 1; at < sql.length; at++) {
    if (sql[at] === quote && !isDoubled(at)) {
      const body = sql.slice(start + 1, at);
      const value = !isString
        ? body.replaceAll(quote + quote, quote)
        : quoting.rawStrings
          ? body
          : unescapeString(body, quote);
      return { kind: isString ? 'string' : 'quoted', key: '', value, start, end: at + 1 };
    }
    if (sql[at] === quote || (isString && sql[at] === '\\')) at++;
  }
  return unclosed(sql, start, quote);
}

function readRawString(sql: string, start: number): Token {
  const quote = sql[start + 1];
  const close = sql.indexOf(quote, start + 2);
  if (close < 0) return unclosed(sql, start, quote);
  return { kind: 'string', key: '', value: sql.slice(start + 2, close), start, end: close + 1 };
}

function unclosed(sql: string, start: number, opener: string): Token {
  return { kind: 'unclosed', key: '', value: opener, start, end: sql.length };
}
