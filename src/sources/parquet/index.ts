import type { Batch } from '../../columns/batch.js';
import type { Workspace } from '../../memory/workspace.js';
import type { Source } from '../source.js';
import { loadCodec, needsLoading } from './compressions.js';
import { readRowGroup } from './row-group.js';
import type { ParquetSplit } from './split.js';

export const source: Source<ParquetSplit> = {
  // Imported here because workers never look at a footer.
  open: async (request, { settings }) => (await import('./table.js')).openParquet(request, settings),
  read: (split, workspace) =>
    split.chunks.some(({ compression }) => needsLoading(compression))
      ? loadAndRead(split, workspace)
      : readRowGroup(split, workspace),
};

async function* loadAndRead(split: ParquetSplit, workspace: Workspace): AsyncGenerator<Batch> {
  for (const { compression } of split.chunks) if (needsLoading(compression)) await loadCodec(compression);
  yield* readRowGroup(split, workspace);
}
