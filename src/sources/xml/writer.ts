import { readRows } from '../../columns/values.js';
import { SparkError } from '../../errors/spark-error.js';
import type { StructType } from '../../types/data-type.js';
import { rowEncoder } from '../../xml/encode.js';
import { compressionOption } from '../compression/compressions.js';
import type { FormatWriter } from '../file-format.js';
import { refuseNestedDuplicates, requireTypes } from '../schemas.js';
import { encoderFromUtf8, type Encoding, UTF_8 } from '../text-encoding/index.js';
import { type FileOptions, readFileOptions } from './options.js';

/** Text goes out once there are this many characters. */
const PIECE_CHARACTERS = 2 ** 16;

export const writer: FormatWriter<{ schema: StructType; options: FileOptions }> = {
  plan({ schema, options, settings }) {
    refuseNestedDuplicates(schema, settings.caseSensitive);
    requireTypes('XML', schema, ({ kind }) => kind !== 'calendarInterval');
    const spec = { schema, options: readFileOptions(options, settings) };
    // It refuses names that XML cannot have.
    rowEncoder(schema, spec.options, 1);
    return { extension: '.xml', compression: compressionOption(options), spec };
  },

  create({ schema, options }, output, { heap }) {
    const { rootTag, indent, encoding = UTF_8 } = options;
    const { declaration = `version="1.0" encoding="${encoding.toUpperCase()}" standalone="yes"` } = options;
    const encode = rowEncoder(schema, { ...options, canEncode: repertoireOf(encoding) }, 1);
    const transcode = encoderFromUtf8(encoding);
    let text = `${declaration && `<?xml ${declaration}?>\n`}<${rootTag}>`;
    function flush(): void {
      output.write(transcode(Buffer.from(text)));
      text = '';
    }
    return {
      write(batch) {
        for (const row of readRows(batch, heap)) {
          text += `\n${indent}${encode(row)}`;
          if (text.length >= PIECE_CHARACTERS) flush();
        }
      },
      finish() {
        text += `\n</${rootTag.split(/\s/)[0]}>`;
        flush();
      },
    };
  },
};

function repertoireOf(encoding: Encoding): ((character: string) => boolean) | undefined {
  if (encoding.startsWith('utf')) return undefined;
  const transcode = encoderFromUtf8(encoding);
  const known = new Map<string, boolean>();
  function tryToEncode(character: string): boolean {
    try {
      return transcode(Buffer.from(character)).length > 0;
    } catch (error) {
      if (error instanceof SparkError) return false;
      throw error;
    }
  }
  return (character) => known.get(character) ?? known.set(character, tryToEncode(character)).get(character)!;
}
