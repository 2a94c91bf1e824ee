/** A decompressing kernel copies whole vectors, so it may read this far past its input and write as far past its output. */
export const CODEC_OVERRUN_BYTES = 256;
/** Behind that, Snappy keeps a table with 8 bytes for each tag. */
export const CODEC_SLACK_BYTES = CODEC_OVERRUN_BYTES + 256 * 8;
