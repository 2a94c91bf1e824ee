import type { FileFormat } from '../file-format.js';
import { reportTypes } from './inference.js';
import { openCsv } from './open.js';
import { scan } from './scan.js';
import type { CsvSplit } from './splits.js';

export const format: FileFormat<CsvSplit> = {
  isCompressible: true,
  open: openCsv,
  read: (split, workspace) =>
    split.task.kind === 'scan' ? scan(split, split.task, workspace) : reportTypes(split, split.task, workspace),
};
