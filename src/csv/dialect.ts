import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import * as layout from './csv-layout.js';

/** The characters with a meaning. An empty `quote`, `escape` or `comment` means that there is none. */
export interface Marks {
  readonly separator: string;
  readonly quote: string;
  readonly escape: string;
  /** Makes the escape character plain text. Empty where that escapes itself. */
  readonly escapeEscape: string;
  readonly comment: string;
  /** Empty where LF, CR and CRLF all end a line. */
  readonly lineEnd: string;
  readonly nullValue: string;
}

/** How a file is cut into records and fields. */
export interface Dialect extends Marks {
  readonly emptyValue: string;
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
  /** Whether a line break between quotes is text or ends the record. If that is not known, it is an error. */
  readonly multiLine: boolean | undefined;
  /** One of the layout's `STRAY_…`. */
  readonly strayQuotes: number;
  /** One of the layout's `BLANK_…`. */
  readonly blankLines: number;
}

/** By their offsets. */
interface Entries {
  readonly characters: Readonly<Record<number, string>>;
  readonly numbers: Readonly<Record<number, number | boolean>>;
  readonly texts: Readonly<Record<number, string>>;
}

/** Lays a dialect or a style out for the kernels. */
export function storeEntries(arena: Arena, bytes: number, { characters, numbers, texts }: Entries): Address {
  const address = arena.allocate(bytes);
  const set = (entry: number, value: number): void => arena.heap.view.setUint32(address + entry, value, true);
  for (const [entry, text] of Object.entries(characters))
    set(Number(entry), text.codePointAt(0) ?? layout.NO_CHARACTER);
  for (const [entry, value] of Object.entries(numbers)) set(Number(entry), Number(value));
  for (const [entry, text] of Object.entries(texts)) {
    set(Number(entry), arena.store(Buffer.from(text)));
    set(Number(entry) + 4, Buffer.byteLength(text));
  }
  return address;
}

export function storeDialect(dialect: Dialect, arena: Arena): Address {
  const escape = dialect.escape || dialect.quote;
  return storeEntries(arena, layout.DIALECT_BYTES, {
    characters: {
      [layout.DIALECT_QUOTE]: dialect.quote,
      [layout.DIALECT_ESCAPE]: escape,
      [layout.DIALECT_ESCAPE_ESCAPE]: dialect.escapeEscape || escape,
      [layout.DIALECT_COMMENT]: dialect.comment,
    },
    numbers: {
      [layout.DIALECT_TRIMS_START]: dialect.trimsStart,
      [layout.DIALECT_TRIMS_END]: dialect.trimsEnd,
      [layout.DIALECT_QUOTED_BREAKS]: quotedBreaks(dialect),
      [layout.DIALECT_STRAY_QUOTES]: dialect.strayQuotes,
      [layout.DIALECT_BLANK_LINES]: dialect.blankLines,
    },
    texts: {
      [layout.DIALECT_SEPARATOR]: dialect.separator,
      [layout.DIALECT_LINE_END]: dialect.lineEnd,
      [layout.DIALECT_NULL_VALUE]: dialect.nullValue,
      [layout.DIALECT_EMPTY_VALUE]: dialect.emptyValue,
    },
  });
}

function quotedBreaks({ multiLine }: Dialect): number {
  if (multiLine === undefined) return layout.BREAK_IS_REFUSED;
  return multiLine ? layout.BREAK_IS_TEXT : layout.BREAK_ENDS_RECORD;
}
