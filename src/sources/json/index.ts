import type { FileFormat } from '../file-format.js';
import { reportType } from './inference.js';
import { type JsonSplit, openJson } from './open.js';
import { scan } from './scan.js';

export const format: FileFormat<JsonSplit> = {
  isCompressible: true,
  open: openJson,
  read: (split, context) =>
    split.task.kind === 'scan' ? scan(split, split.task, context) : reportType(split, split.task, context),
  loadWriter: async () => (await import('./writer.js')).writer,
};
