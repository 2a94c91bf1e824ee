// Makes a source of a file format.
import type { Batch } from '../columns/batch.js';
import { loadCompression } from './compression/compressions.js';
import type { FileFormat, FileSplit } from './file-format.js';
import { fileSystemOf } from './files.js';
import type { ReadContext, Source } from './source.js';

export function fileSource(format: FileFormat): Source<FileSplit> {
  return {
    // Imported here because workers never list files.
    open: async (request, context) => (await import('./file-table.js')).openFileTable(format, request, context),
    read(split, context) {
      const waits = split.file.compression || fileSystemOf(split.file.path).prefetch;
      return waits ? prepareAndRead(format, split, context) : format.read(split, context);
    },
  };
}

async function* prepareAndRead(format: FileFormat, split: FileSplit, context: ReadContext): AsyncGenerator<Batch> {
  const { file, ranges = [] } = split;
  if (file.compression) await loadCompression(file.compression);
  await fileSystemOf(file.path).prefetch?.(file, ranges);
  yield* format.read(split, context);
}
