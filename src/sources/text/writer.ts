import { flatten } from '../../columns/vector.js';
import { compressionOption } from '../compression/compressions.js';
import type { FormatWriter } from '../file-format.js';
import { readLineSeparator, requireOneString } from './options.js';

export const writer: FormatWriter<{ lineSeparator: string }> = {
  plan({ schema, options }) {
    requireOneString(schema);
    const spec = { lineSeparator: readLineSeparator(options) ?? '\n' };
    return { extension: '.txt', compression: compressionOption(options), spec };
  },

  create({ lineSeparator }, output, { heap, arena, scratch }) {
    const separatorBytes = Buffer.byteLength(lineSeparator);
    const separator = arena.store(Buffer.from(lineSeparator));
    return {
      write({ rows, columns }) {
        const { values, validity } = flatten(columns[0], rows, scratch);
        const bytes = heap.kernels.countLineBytes(values, validity, rows) + rows * separatorBytes;
        const text = scratch.allocate(bytes);
        heap.kernels.joinLines(text, values, validity, rows, separator, separatorBytes);
        output.write(heap.slice(text, bytes));
      },
      finish() {},
    };
  },
};
