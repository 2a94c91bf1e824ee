// Spark reserves no word: `from` can name a column and `limit` a table. What follows a word tells which it is.
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';

const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));

const CLOSERS = words(', ) ] ;');
const INFIX_SYMBOLS = words('. [ :: = == <> != < <= > >= <=> !< !> / % & | ^ || << ->');
const INFIX_WORDS = words('AS AND OR IS BETWEEN THEN ASC DESC');
/** These are functions too. */
const PREDICATE_WORDS = words('IN LIKE ILIKE RLIKE REGEXP DIV');

/** The only words that cannot be the alias of a table. */
const JOIN_AND_SET_WORDS = words(
  'ANTI CROSS EXCEPT FULL INNER INTERSECT JOIN LATERAL LEFT MINUS NATURAL ON RIGHT SEMI UNION USING',
);
const AFTER_QUERY_WORDS = words('UNION EXCEPT MINUS INTERSECT ORDER SORT CLUSTER DISTRIBUTE LIMIT OFFSET WINDOW');
/** Any name can follow these, keywords included. */
const OPEN_CLAUSE_WORDS = words('SELECT FROM WHERE HAVING QUALIFY');
const CLAUSE_WORDS = new Set([...OPEN_CLAUSE_WORDS, ...AFTER_QUERY_WORDS, 'GROUP', 'LATERAL']);
const QUERY_WORDS = words('SELECT WITH VALUES TABLE FROM');

export function isName({ kind }: Token): boolean {
  return kind === 'word' || kind === 'quoted';
}

function isCloser({ kind, key }: Token): boolean {
  return kind === 'end' || CLOSERS.has(key);
}

/** Whether the token can only follow an operand, which makes the word before it a name. */
export function followsOperand(cursor: Cursor, ahead: number): boolean {
  const token = cursor.peek(ahead);
  if (isCloser(token) || INFIX_SYMBOLS.has(token.key) || INFIX_WORDS.has(token.key)) return true;
  return (PREDICATE_WORDS.has(token.key) && cursor.peek(ahead + 1).key !== '(') || atFromClause(cursor, ahead);
}

export function atFromClause(cursor: Cursor, ahead = 0): boolean {
  if (cursor.peek(ahead).key !== 'FROM') return false;
  const next = cursor.peek(ahead + 1);
  if (!isName(next)) return next.key === '(';
  return !INFIX_WORDS.has(next.key) && !PREDICATE_WORDS.has(next.key) && next.key !== 'NOT' && next.key !== 'FROM';
}

/** Whether an item of a select list ends before this token, which makes a keyword before it an alias. */
export function endsItem(cursor: Cursor, ahead: number): boolean {
  return isCloser(cursor.peek(ahead)) || atFromClause(cursor, ahead);
}

/** Whether the next word is an alias without AS, and not the start of a clause. */
export function atAlias(cursor: Cursor): boolean {
  const token = cursor.peek();
  if (!CLAUSE_WORDS.has(token.key)) return isName(token);
  if (isCloser(cursor.peek(1))) return true;
  if (OPEN_CLAUSE_WORDS.has(token.key)) return token.key !== 'FROM' && atFromClause(cursor, 1);
  const { key } = cursor.peek(1);
  if (JOIN_AND_SET_WORDS.has(token.key) && QUERY_WORDS.has(key)) return false;
  return (CLAUSE_WORDS.has(key) || JOIN_AND_SET_WORDS.has(key)) && !followsOperand(cursor, 2);
}

export function canAliasTable(token: Token): boolean {
  return isName(token) && !JOIN_AND_SET_WORDS.has(token.key);
}

/** Whether parentheses open here that hold a query: `((SELECT 1) UNION …)` do, `((SELECT 1) + 1)` do not. */
export function atParenthesizedQuery(cursor: Cursor, ahead = 0): boolean {
  if (cursor.peek(ahead).key !== '(') return false;
  let inner = ahead + 1;
  for (; cursor.peek(inner).key === '('; inner++) {
    const after = cursor.peek(cursor.afterParentheses(inner));
    if (after.key !== ')' && after.kind !== 'end' && !AFTER_QUERY_WORDS.has(after.key)) return false;
  }
  const { key } = cursor.peek(inner);
  return key === 'SELECT' || (QUERY_WORDS.has(key) && !followsOperand(cursor, inner + 1));
}
