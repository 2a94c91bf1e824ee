import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Owner } from '../memory/page-table.js';

const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const folders = new Set<SpillFolder>();

function removeAll(): void {
  for (const folder of folders) folder.remove();
}

/** Where the program has no handler of its own, it dies of the signal as it would have, but leaves no files. */
function removeAllAndDie(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  removeAll();
  process.kill(process.pid, signal);
}

export function spillFile(folder: string, owner: Owner): string {
  return join(folder, String(owner));
}

/** The driver's side of an executor's spill files. The first task that spills creates the folder. */
export class SpillFolder {
  readonly path: string;

  constructor(parent: string) {
    const random = Math.random().toString(36).slice(2);
    this.path = resolve(parent, `flintframe-${process.pid}-${random}`);
    if (folders.size === 0) process.on('exit', removeAll);
    folders.add(this);
  }

  /** Not done from the start, because a signal with a handler has to wait for the event loop. */
  removeOnSignals(): void {
    for (const signal of FATAL_SIGNALS) {
      if (!process.listeners(signal).includes(removeAllAndDie)) process.on(signal, removeAllAndDie);
    }
  }

  removeFileOf(owner: Owner): void {
    removeQuietly(spillFile(this.path, owner));
  }

  remove(): void {
    removeQuietly(this.path);
    folders.delete(this);
    if (folders.size > 0) return;
    process.off('exit', removeAll);
    for (const signal of FATAL_SIGNALS) process.off(signal, removeAllAndDie);
  }
}

function removeQuietly(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    // A folder that cannot be used has failed a task already, and that error is the one to report.
  }
}
