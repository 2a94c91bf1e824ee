/** The stretch of a user's SQL text that a plan node or an expression came from. `end` is exclusive. */
export interface Origin {
  /** One object for all of a query's origins, so that a task's description holds the text once. */
  readonly query: { readonly sql: string };
  readonly start: number;
  readonly end: number;
  /** For DataFrame code, which has no SQL text: the file, line and column of the user's call. */
  readonly caller?: string;
}

/** A longer line is shown as a window around the place. */
const EXCERPT_WIDTH = 120;

/** The line of SQL with carets under the place. Lines and positions count from 1. */
export function describeOrigin({ query: { sql }, start, end, caller }: Origin): string {
  if (caller !== undefined) return `== DataFrame ==\ncalled from ${caller}`;
  const lineStart = start === 0 ? 0 : sql.lastIndexOf('\n', start - 1) + 1;
  const lineBreak = sql.indexOf('\n', start);
  const lineEnd = lineBreak < 0 ? sql.length : lineBreak;
  const from = start - lineStart > EXCERPT_WIDTH * 0.75 ? start - EXCERPT_WIDTH / 2 : lineStart;
  const to = Math.min(lineEnd, from + EXCERPT_WIDTH);
  const [before, after] = [from > lineStart ? '...' : '', to < lineEnd ? '...' : ''];
  const line = sql.slice(0, lineStart).split('\n').length;
  return [
    `== SQL (line ${line}, position ${start - lineStart + 1}) ==`,
    before + sql.slice(from, to).replace(/[\t\r]/g, ' ') + after,
    ' '.repeat(before.length + start - from) + '^'.repeat(Math.max(1, Math.min(end, to) - start)),
  ].join('\n');
}
