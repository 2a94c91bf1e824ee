// The driver's side of a write, which is all or nothing: files are made in a hidden folder, and one rename commits them.
import { randomUUID } from 'node:crypto';
import { sparkError } from '../../errors/spark-error.js';
import { hasCode, writeFailure } from '../file-system/failures.js';
import type { Entry } from '../file-system/file-system.js';
import { absolutePath, childPath, nameOf, parentPath } from '../file-system/paths.js';
import { fileSystemOf } from '../files.js';
import {
  COMMIT_FOLDER,
  finishCommit,
  foldersAbove,
  type Journal,
  JOURNAL_FILE,
  JOURNAL_VERSION,
  NEW_FILES,
  obstacleBefore,
  SUCCESS_FILE,
  TAKEN,
} from './journal.js';
import { StagedFile, type WrittenFile } from './staged-file.js';
import { StagingFolder } from './staging-folder.js';

export type SaveMode = 'append' | 'overwrite' | 'errorifexists' | 'ignore';

export interface Destination {
  readonly path: string;
  readonly mode: SaveMode;
  /**
   * What `overwrite` replaces, if not everything: the partition folders that get files, or the folders named, which
   * count from `path`.
   */
  readonly replaces?: 'writtenPartitions' | readonly string[];
}

/**
 * `produce` makes `StagedFile`s in the folder that it is given, and must have stopped all its tasks when it settles.
 * Gives the names of the files that were committed, or nothing if the mode `ignore` found the path taken.
 */
export async function writeFolder(
  destination: Destination,
  produce: (staging: string) => Promise<readonly WrittenFile[]>,
): Promise<string[] | undefined> {
  const path = absolutePath(destination.path);
  const target = { ...destination, path };
  const named = <T>(work: Promise<T>): Promise<T> =>
    work.catch((error: unknown) => Promise.reject(writeFailure(path, error)));
  const existing = await named(settledStatus(path));
  if (existing && !mayChange(existing, target)) return undefined;
  const staging = await named(StagingFolder.create(existing?.kind === 'folder' ? path : parentPath(path)));
  try {
    const files = await produce(staging.path);
    return (await named(commit(files, staging.path, target))) ? files.map(({ name }) => name) : undefined;
  } finally {
    await staging.remove();
  }
}

async function settledStatus(path: string): Promise<Entry | undefined> {
  for (const folder of [...foldersAbove(path), path]) await finishCommit(folder);
  return fileSystemOf(path).status(path);
}

function mayChange({ kind }: Entry, { path, mode, replaces }: Destination): boolean {
  if (mode === 'ignore') return false;
  if (mode === 'errorifexists') throw sparkError('PATH_ALREADY_EXISTS', { outputPath: path });
  if (kind === 'folder' || (kind === 'file' && mode === 'overwrite' && !replaces)) return true;
  throw writeFailure(path, 'it is not a folder');
}

async function commit(files: readonly WrittenFile[], staging: string, target: Destination): Promise<boolean> {
  const { path } = target;
  const fileSystem = fileSystemOf(path);
  const slot = childPath(staging, 'commit');
  const prepared = childPath(slot, randomUUID());
  const all = [...files, await new StagedFile(staging, SUCCESS_FILE).close()];
  const gathered = childPath(staging, NEW_FILES);
  for (const { stagedPath, name } of all) {
    await fileSystem.makeFolder(parentPath(childPath(gathered, name)));
    await fileSystem.rename(stagedPath, childPath(gathered, name));
  }

  let existing;
  while (!(existing = await settledStatus(path))) if (await renameUnlessTaken(gathered, path)) return true;
  if (!mayChange(existing, target)) return false;
  await refuseObstacles(files, target);
  // A file cannot turn into a folder in one step, so that is a change to the folder above.
  const [folder, within] = existing.kind === 'folder' ? [path, ''] : [parentPath(path), nameOf(path)];
  const from = (name: string): string => (within ? childPath(within, name) : name);
  const newFiles = childPath(childPath(prepared, NEW_FILES), within);
  await fileSystem.makeFolder(parentPath(newFiles));
  await fileSystem.rename(gathered, newFiles);
  const adds = all.map(({ name }) => from(name));
  await writeJournal(prepared, { version: JOURNAL_VERSION, adds, replaces: replacedBy(files, target).map(from) });
  while (!(await renameUnlessTaken(slot, childPath(folder, COMMIT_FOLDER)))) await finishCommit(folder);
  await finishCommit(folder);
  return true;
}

/** Once it is committed, a write must be able to finish. Replacing everything clears the way by itself. */
async function refuseObstacles(files: readonly WrittenFile[], target: Destination): Promise<void> {
  if (replacedBy(files, target).includes('')) return;
  for (const name of new Map(files.map(({ name }) => [parentPath(name), name])).values()) {
    const obstacle = await obstacleBefore(target.path, name);
    if (obstacle) throw writeFailure(target.path, `${obstacle} is a link or a file, and not a folder`);
  }
}

function replacedBy(files: readonly WrittenFile[], { mode, replaces = [''] }: Destination): readonly string[] {
  if (mode !== 'overwrite') return [];
  return replaces === 'writtenPartitions' ? [...new Set(files.map(({ name }) => parentPath(name)))] : replaces;
}

async function writeJournal(folder: string, journal: Journal): Promise<void> {
  const file = fileSystemOf(folder).create(childPath(folder, JOURNAL_FILE));
  try {
    file.write(Buffer.from(JSON.stringify(journal)));
    await file.close();
  } finally {
    file.abandon();
  }
}

async function renameUnlessTaken(from: string, to: string): Promise<boolean> {
  try {
    await fileSystemOf(from).rename(from, to);
    return true;
  } catch (error) {
    if (hasCode(error, ...TAKEN)) return false;
    throw error;
  }
}
