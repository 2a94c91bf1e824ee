import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import * as layout from './csv-layout.js';

/** How a file is cut into records and fields. An empty `quote`, `escape` or `comment` means that there is none. */
export interface Dialect {
  readonly separator: string;
  readonly quote: string;
  readonly escape: string;
  readonly comment: string;
  /** Empty where LF, CR and CRLF all end a line. */
  readonly lineEnd: string;
  readonly nullValue: string;
  readonly emptyValue: string;
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
  /** Whether a line break between quotes is text or ends the record. If that is not known, it is an error. */
  readonly multiLine: boolean | undefined;
}

/** Lays the dialect out for the kernels. */
export function storeDialect(dialect: Dialect, arena: Arena): Address {
  const address = arena.allocate(layout.DIALECT_BYTES);
  const set = (entry: number, value: number): void => arena.heap.view.setUint32(address + entry, value, true);
  const setCharacter = (entry: number, text: string): void => set(entry, text.codePointAt(0) ?? layout.NO_CHARACTER);
  function setText(entry: number, text: string): void {
    set(entry, arena.store(Buffer.from(text)));
    set(entry + 4, Buffer.byteLength(text));
  }
  setCharacter(layout.DIALECT_QUOTE, dialect.quote);
  setCharacter(layout.DIALECT_ESCAPE, dialect.escape || dialect.quote);
  setCharacter(layout.DIALECT_COMMENT, dialect.comment);
  set(layout.DIALECT_TRIMS_START, Number(dialect.trimsStart));
  set(layout.DIALECT_TRIMS_END, Number(dialect.trimsEnd));
  set(layout.DIALECT_QUOTED_BREAKS, quotedBreaks(dialect));
  setText(layout.DIALECT_SEPARATOR, dialect.separator);
  setText(layout.DIALECT_LINE_END, dialect.lineEnd);
  setText(layout.DIALECT_NULL_VALUE, dialect.nullValue);
  setText(layout.DIALECT_EMPTY_VALUE, dialect.emptyValue);
  return address;
}

function quotedBreaks({ multiLine }: Dialect): number {
  if (multiLine === undefined) return layout.BREAK_IS_REFUSED;
  return multiLine ? layout.BREAK_IS_TEXT : layout.BREAK_ENDS_RECORD;
}
