import type { FileFormat } from '../file-format.js';
import { reportShape } from './inference.js';
import { openXml, type XmlSplit } from './open.js';
import { scan } from './scan.js';

export const format: FileFormat<XmlSplit> = {
  isCompressible: true,
  open: openXml,
  read: (split, context) => (split.task ? scan(split, split.task, context) : reportShape(split, context)),
  loadWriter: async () => (await import('./writer.js')).writer,
};
