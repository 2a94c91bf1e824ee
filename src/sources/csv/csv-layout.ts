// A dialect tells the kernels how a file is written. Each entry is a u32; a text is an address and then a length.

export const DIALECT_QUOTE = 0;
export const DIALECT_ESCAPE = 4;
export const DIALECT_COMMENT = 8;
export const DIALECT_TRIMS_START = 12;
export const DIALECT_TRIMS_END = 16;
export const DIALECT_QUOTED_BREAKS = 20;
export const DIALECT_SEPARATOR = 24;
/** Empty where LF, CR and CRLF all end a line. */
export const DIALECT_LINE_END = 32;
export const DIALECT_NULL_VALUE = 40;
export const DIALECT_EMPTY_VALUE = 48;
export const DIALECT_BYTES = 56;

/** Stands for a quote or comment character that is turned off. UTF-8 never has this byte. */
export const NO_CHARACTER = 0xff;

// What a line break between quotes does.
export const BREAK_IS_REFUSED = 0;
export const BREAK_ENDS_RECORD = 1;
export const BREAK_IS_TEXT = 2;

// The index of a batch has an entry per record, all u32:
//
//   | end of the record | number of fields | start of field 0 | … | start of field `columns` |
//
// A field ends one separator before the next one starts; the last field too, by a start that lies past the record.

export const RECORD_END = 0;
export const RECORD_FIELD_COUNT = 4;
export const RECORD_STARTS = 8;
/** An entry takes this much, and 4 bytes per column. */
export const RECORD_FIXED_BYTES = 12;
/** Starts are written for a whole block of text at once, so they may run this far past the last entry. */
export const INDEX_SLACK_BYTES = 288;

// What `csvConvert` makes of text.
export const TO_BOOLEAN = 0;
export const TO_INTEGER = 1;
export const TO_DECIMAL = 2;
export const TO_FLOATING = 3;
export const TO_DATE = 4;
export const TO_TIMESTAMP = 5;
export const TO_TIMESTAMP_NTZ = 6;

// What became of each field.
export const CONVERTED = 0;
/** Not in one of the common forms. TypeScript decides whether it is valid. */
export const LEFT_OVER = 1;
/** A timestamp without an offset, converted as if it were in UTC. */
export const LOCAL_TIME = 2;
