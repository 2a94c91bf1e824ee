// Arrow IPC, in its file form (which is Feather) and its stream form.
import type { FileFormat } from '../../file-format.js';
import { type IpcSplit, readIpc } from './read.js';

export const format: FileFormat<IpcSplit> = {
  open: async (request) => (await import('./open.js')).openIpc(request),
  read: readIpc,
  loadWriter: async () => (await import('./writer.js')).writer,
};
