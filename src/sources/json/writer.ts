import { linesEncoder } from '../../json/encode.js';
import type { StructType } from '../../types/data-type.js';
import { compressionOption } from '../compression/compressions.js';
import type { FormatWriter } from '../file-format.js';
import { readParseOptions } from '../parse-modes.js';
import { encoderFromUtf8, UTF_8 } from '../text-encoding/index.js';
import { requireJsonTypes } from './open.js';
import { type FileOptions, readFileOptions } from './options.js';

export const writer: FormatWriter<{ schema: StructType; options: FileOptions }> = {
  plan({ schema, options, settings }) {
    requireJsonTypes(schema, settings.caseSensitive);
    // One set of options may serve for reading and writing.
    readParseOptions(options, settings, undefined);
    const spec = { schema, options: readFileOptions(options, settings) };
    return { extension: '.json', compression: compressionOption(options), spec };
  },

  create({ schema, options }, output, { scratch }) {
    const encode = linesEncoder(schema, options, options.lineSeparator ?? '\n', scratch);
    const transcode = encoderFromUtf8(options.encoding ?? UTF_8);
    return {
      write: ({ columns, rows }) => output.write(transcode(encode(columns, rows))),
      finish() {},
    };
  },
};
