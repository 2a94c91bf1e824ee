import { vectorOf } from '../../columns/values.js';
import { flatten, type Vector } from '../../columns/vector.js';
import type { Format } from '../../config/formats.js';
import { fitsInField } from '../../csv/common-options.js';
import { columnFormatter, type TextRules } from '../../csv/format-column.js';
import { readWriteOptions, RecordWriter, type WriteOptions } from '../../csv/record-writer.js';
import type { Workspace } from '../../memory/workspace.js';
import { STRING, type StructType } from '../../types/data-type.js';
import { compressionOption } from '../compression/compressions.js';
import type { FileWriter, FormatWriter } from '../file-format.js';
import type { Output } from '../file-system/file-system.js';
import { requireTypes } from '../schemas.js';
import { encoderFromUtf8, type Encoding, encodingFormat, UTF_8 } from '../text-encoding/index.js';

/** Text goes out in pieces of this size, which stay in the cache. It grows for a record that is larger. */
const BUFFER_BYTES = 256 * 1024;

const letters: Format<string> = {
  expected: 'letters only',
  parse: (text) => (/^[a-z]+$/i.test(text) ? text : undefined),
};

interface CsvSpec extends WriteOptions, TextRules {
  readonly schema: StructType;
  readonly encoding: Encoding;
}

export const writer: FormatWriter<CsvSpec> = {
  plan({ schema, options, settings }) {
    requireTypes('CSV', schema, (type) => fitsInField(type) && type.kind !== 'variant');
    const spec: CsvSpec = {
      ...readWriteOptions(options),
      schema,
      binaryStyle: settings.binaryStyle || undefined,
      timeZone: schema.fields.some(({ dataType }) => dataType.kind === 'timestamp') ? settings.timeZone : 'UTC',
      encoding: options.get(['encoding', 'charset'], encodingFormat) ?? UTF_8,
    };
    return {
      extension: `.${options.get('extension', letters) ?? 'csv'}`,
      compression: compressionOption(options),
      spec,
    };
  },

  create: createWriter,
};

function createWriter(spec: CsvSpec, output: Output, { heap, arena, scratch }: Workspace): FileWriter {
  const { fields } = spec.schema;
  const formatters = fields.map(({ dataType }) => columnFormatter(dataType, spec, scratch));
  const encode = encoderFromUtf8(spec.encoding);
  const records = new RecordWriter(
    spec,
    fields.map(({ dataType }) => dataType),
    arena,
  );
  let capacity = BUFFER_BYTES;
  let buffer = arena.allocate(capacity);
  let filled = 0;

  function flush(): void {
    output.write(encode(heap.slice(buffer, filled)));
    filled = 0;
  }

  function writeRecords(texts: readonly Vector[], rows: number, isHeader: boolean): void {
    records.setColumns(texts, isHeader);
    for (let row = 0, end; ;) {
      ({ row, end } = records.write(row, rows, buffer + filled, buffer + capacity));
      filled = end - buffer;
      if (row === rows) return;
      if (filled > 0) flush();
      else buffer = arena.reallocate(buffer, 0, (capacity *= 2));
    }
  }

  if (spec.header)
    writeRecords(
      fields.map(({ name }) => vectorOf(STRING, [name], arena)),
      1,
      true,
    );
  return {
    write({ rows, columns }) {
      writeRecords(
        columns.map((column, i) => formatters[i](flatten(column, rows, scratch), rows)),
        rows,
        false,
      );
    },
    finish: flush,
  };
}
