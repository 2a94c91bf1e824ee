import type { FileFormat } from '../file-format.js';
import { type AvroSplit, readAvro } from './read.js';

export const format: FileFormat<AvroSplit> = {
  open: async (request) => (await import('./open.js')).openAvro(request),
  read: readAvro,
  loadWriter: async () => (await import('./writer.js')).writer,
};
