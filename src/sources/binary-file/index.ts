// A row for each file, with its bytes as one value.
import { vectorOf } from '../../columns/values.js';
import { sparkError } from '../../errors/spark-error.js';
import { rowsOnly } from '../../plan/table.js';
import { BINARY, LONG, STRING, structField, structType, TIMESTAMP } from '../../types/data-type.js';
import { catalogString } from '../../types/type-names.js';
import type { Value } from '../../types/value.js';
import type { DataFile, FileFormat, FileSplit } from '../file-format.js';
import { schemeOf } from '../file-system/paths.js';
import { mayPass } from '../partitions/pruning.js';
import { readWholeValue } from '../text/lines.js';

const SCHEMA = structType([
  structField('path', STRING),
  structField('modificationTime', TIMESTAMP),
  structField('length', LONG),
  structField('content', BINARY),
]);
const CONTENT = 3;

/** What it costs to give a row without opening the file. */
const ROW_BYTES = 1024;

interface BinarySplit extends FileSplit {
  readonly fields: readonly number[];
}

/** The fields before the content. */
function describe({ path, modified, size }: DataFile): Value[] {
  return [schemeOf(path) ? path : `file:${path}`, BigInt(Math.floor(modified)) * 1000n, BigInt(size)];
}

export const format: FileFormat<BinarySplit> = {
  readsEmptyFiles: true,

  async open({ files, schema = SCHEMA }) {
    const [expected, actual] = [SCHEMA, schema].map(catalogString);
    if (actual !== expected) throw sparkError('FIXED_SOURCE_SCHEMA', { format: 'binaryFile', expected, actual });
    return {
      schema,
      statistics: () => rowsOnly(files.length, schema),
      planSplits: (chosen, { fields, filters }) =>
        chosen
          .filter((file) => filters.every((filter) => mayPass(filter, (field) => describe(file)[field])))
          .map((file) => {
            const end = fields.includes(CONTENT) ? file.size : 0;
            return { format: 'binaryfile', bytes: ROW_BYTES + end, file, ranges: [{ start: 0, end }], fields };
          }),
    };
  },

  *read({ file, fields }, { scratch }) {
    const columns = fields.map((field) =>
      field === CONTENT
        ? readWholeValue(file, BINARY, scratch)
        : vectorOf(SCHEMA.fields[field].dataType, [describe(file)[field]], scratch),
    );
    yield { rows: 1, columns };
  },
};
