/** A decompressing kernel copies whole vectors, so it may read this far past its input and write as far past its output. */
export const CODEC_OVERRUN_BYTES = 256;
/** Behind that, Snappy keeps a table with 8 bytes for each tag. */
export const CODEC_SLACK_BYTES = CODEC_OVERRUN_BYTES + 256 * 8;
/** A compressing kernel remembers where it last saw each hash, in a table of 2 bytes an entry. */
export const MATCH_TABLE_BITS = 13;
export const MATCH_TABLE_BYTES = 2 << MATCH_TABLE_BITS;
