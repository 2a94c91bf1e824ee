import { flatten } from '../../columns/vector.js';
import { compressionOption } from '../compression/compressions.js';
import type { FormatWriter } from '../file-format.js';
import { encoderFromUtf8, type Encoding, encodingFormat, UTF_8 } from '../text-encoding/index.js';
import { readLineSeparator, requireOneString } from './options.js';

export const writer: FormatWriter<{ lineSeparator: string; encoding: Encoding }> = {
  plan({ schema, options }) {
    requireOneString(schema);
    const spec = {
      lineSeparator: readLineSeparator(options) ?? '\n',
      encoding: options.get('encoding', encodingFormat) ?? UTF_8,
    };
    return { extension: '.txt', compression: compressionOption(options), spec };
  },

  create({ lineSeparator, encoding }, output, { heap, arena, scratch }) {
    const encode = encoderFromUtf8(encoding);
    const separatorBytes = Buffer.byteLength(lineSeparator);
    const separator = arena.store(Buffer.from(lineSeparator));
    return {
      write({ rows, columns }) {
        const { values, validity } = flatten(columns[0], rows, scratch);
        const bytes = heap.kernels.countLineBytes(values, validity, rows) + rows * separatorBytes;
        const text = scratch.allocate(bytes);
        heap.kernels.joinLines(text, values, validity, rows, separator, separatorBytes);
        output.write(encode(heap.slice(text, bytes)));
      },
      finish() {},
    };
  },
};
