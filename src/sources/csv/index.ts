import type { FileFormat } from '../file-format.js';
import { reportOutcomes } from './inference.js';
import { openCsv } from './open.js';
import { scan } from './scan.js';
import type { CsvSplit } from './splits.js';

export const format: FileFormat<CsvSplit> = {
  isCompressible: true,
  open: openCsv,
  read: (split, workspace) =>
    split.task.kind === 'scan' ? scan(split, split.task, workspace) : reportOutcomes(split, split.task, workspace),
  loadWriter: async () => (await import('./writer.js')).writer,
};
