/** A decompressing kernel may read this far past its input and write this far past its output. */
export const CODEC_SLACK_BYTES = 256;
