import { rmSync } from 'node:fs';

const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const folders = new Set<TemporaryFolder>();

function removeAll(): void {
  for (const folder of folders) folder.remove();
}

/** Where the program has no handler of its own, it dies of the signal as it would have, but leaves no files. */
function removeAllAndDie(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  removeAll();
  process.kill(process.pid, signal);
}

/** A local folder that does not outlive the process. Whoever needs it first creates it. */
export class TemporaryFolder {
  constructor(readonly path: string) {
    if (folders.size === 0) process.on('exit', removeAll);
    folders.add(this);
  }

  /** Not done from the start, because a signal with a handler has to wait for the event loop. */
  removeOnSignals(): void {
    for (const signal of FATAL_SIGNALS) {
      if (!process.listeners(signal).includes(removeAllAndDie)) process.on(signal, removeAllAndDie);
    }
  }

  remove(): void {
    removeQuietly(this.path);
    folders.delete(this);
    if (folders.size > 0) return;
    process.off('exit', removeAll);
    for (const signal of FATAL_SIGNALS) process.off(signal, removeAllAndDie);
  }
}

export function removeQuietly(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    // A folder that cannot be used has failed a task already, and that error is the one to report.
  }
}
