import { join, resolve } from 'node:path';
import type { Owner } from '../memory/page-table.js';
import { removeQuietly, TemporaryFolder } from './temporary-folder.js';

export function spillFile(folder: string, owner: Owner): string {
  return join(folder, String(owner));
}

/** The driver's side of an executor's spill files. The first task that spills creates the folder. */
export class SpillFolder extends TemporaryFolder {
  constructor(parent: string) {
    super(resolve(parent, `flintframe-${process.pid}-${Math.random().toString(36).slice(2)}`));
  }

  removeFileOf(owner: Owner): void {
    removeQuietly(spillFile(this.path, owner));
  }
}
