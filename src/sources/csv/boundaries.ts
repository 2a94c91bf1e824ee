// Where a file with line breaks in its fields can be cut, without reading it from the start.
//
// Suppose that a line starts inside a quoted field. Then the next quote is escaped, or doubled, or closes that field, or
// the file is malformed; and reading the field reports that. So a line starts a record if the next quote stands alone
// and has plain text after it, or if no quote follows within the size that a record may have.
import type { Dialect } from '../../csv/dialect.js';
import { MAX_RECORD_BYTES } from './record-reader.js';
import type { TextFile } from './text-file.js';

const SEARCH_BYTES = 256 * 1024;
const SPACE = 0x20;

/** The first line from `position` on that surely starts a record. If none starts before `limit`, a place not before it. */
export function findRecordStart(file: TextFile, dialect: Dialect, position: number, limit: number): number {
  const { quote, escape, separator } = dialect;
  const end = Math.min(limit, file.size);
  let line = file.findLineStart(position, end);
  if (!quote) return line;
  const escapes = Buffer.from(quote + escape);
  const followers = Buffer.from(quote + separator + dialect.lineEnd);
  const buffer = Buffer.allocUnsafe(SEARCH_BYTES + 2);
  for (let from = line; line < end && from < Math.min(file.size, line + MAX_RECORD_BYTES);) {
    // With a byte on either side, for the neighbours of a quote.
    const text = file.read(buffer, from - 1);
    const start = from;
    from += SEARCH_BYTES;
    for (let at = text.indexOf(quote, 1); at > 0 && at <= SEARCH_BYTES && line < end;) {
      if (start - 1 + at >= line + MAX_RECORD_BYTES) return line;
      if (!escapes.includes(text[at - 1]) && text[at + 1] > SPACE && !followers.includes(text[at + 1])) return line;
      const nextLine = file.firstLineLength(text.subarray(at));
      line = nextLine === undefined ? file.findLineStart(start + at, end) : start - 1 + at + nextLine;
      from = Math.max(from, line);
      at = text.indexOf(quote, line - start + 1);
    }
  }
  return line;
}
