// Lines of text, as one string column.
import { flatVector, type Vector } from '../../columns/vector.js';
import { flag } from '../../config/formats.js';
import { STRING, structField, structType } from '../../types/data-type.js';
import { type ByteSplit, byteSplits, contentBytes } from '../byte-splits.js';
import type { FileFormat } from '../file-format.js';
import { encodingFormat, UTF_8 } from '../text-encoding/index.js';
import { type EncodingChoice, openText } from './encoding.js';
import { readLines, readWholeValue } from './lines.js';
import { readLineSeparator, requireOneString } from './options.js';

/** For the estimate of the rows. */
const USUAL_LINE_BYTES = 80;

interface TextSplit extends ByteSplit {
  readonly lineSeparator: string | undefined;
  readonly encoding: EncodingChoice;
  readonly isWhole: boolean;
  /** How often the query wants the column: once, or not at all if it only counts. */
  readonly width: number;
}

export const format: FileFormat<TextSplit> = {
  isCompressible: true,

  async open({ files, options, settings, reportDetected, schema = structType([structField('value', STRING)]) }) {
    // The user's schema may name partition columns only.
    if (schema.fields.length > 0) requireOneString(schema);
    const lineSeparator = readLineSeparator(options);
    const isWhole = options.get('wholetext', flag) ?? false;
    const stated = options.get('encoding', encodingFormat);
    const encoding: EncodingChoice = stated ? { stated } : settings.detectFileDialect ? 'detect' : undefined;
    if (encoding === 'detect' && files[0]?.size > 0) {
      const first = openText(files[0], encoding);
      first.input.close();
      if (first.encoding !== UTF_8) reportDetected(`the encoding ${first.encoding}`);
    }
    const bytes = files.reduce((sum, file) => sum + contentBytes(file), 0);
    return {
      schema,
      statistics: () => ({ rows: isWhole ? files.length : Math.ceil(bytes / USUAL_LINE_BYTES), columns: [{}] }),
      planSplits: (chosen, { fields, maxSplitBytes }) =>
        byteSplits('text', chosen, isWhole ? Infinity : maxSplitBytes).map((split) => ({
          ...split,
          lineSeparator,
          encoding,
          isWhole,
          width: fields.length,
        })),
    };
  },

  *read(split, context) {
    const columnsOf = (values: Vector): Vector[] => new Array<Vector>(split.width).fill(values);
    if (split.isWhole)
      yield { rows: 1, columns: columnsOf(readWholeValue(split.file, STRING, context.scratch, split.encoding)) };
    else
      for (const { rows, views } of readLines(split, context))
        yield { rows, columns: columnsOf(flatVector(STRING, rows, views)) };
  },

  loadWriter: async () => (await import('./writer.js')).writer,
};
