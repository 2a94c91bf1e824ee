import type { Source } from '../source.js';
import { reportTypes } from './inference.js';
import { openCsv } from './open.js';
import { scan } from './scan.js';
import type { CsvSplit } from './splits.js';

export const source: Source<CsvSplit> = {
  open: openCsv,
  read: (split, workspace) =>
    split.task.kind === 'scan' ? scan(split, split.task, workspace) : reportTypes(split, split.task, workspace),
};
