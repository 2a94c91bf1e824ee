import { readSync, type Stats } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SparkError, sparkError, unsupported } from '../errors/spark-error.js';

export interface FileStatus {
  readonly path: string;
  readonly size: number;
  readonly modified: number;
}

/** The data files at the paths, each a file or a folder of files. As in Spark, names with `_` or `.` first are not data. */
export async function listFiles(paths: readonly string[]): Promise<FileStatus[]> {
  return (await Promise.all(paths.map((path) => listPath(localPath(path))))).flat();
}

function localPath(path: string): string {
  if (path.startsWith('file:')) return fileURLToPath(path);
  const scheme = /^(\w{2,}):\/\//.exec(path);
  if (scheme) throw unsupported(`${scheme[1]}:// paths`);
  return resolve(path);
}

async function listPath(path: string): Promise<FileStatus[]> {
  const stats = await stat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw readFailure(path, error);
    throw /[*?{[]/.test(path) ? unsupported(`glob patterns (${path})`) : sparkError('PATH_NOT_FOUND', { path });
  });
  if (!stats.isDirectory()) return [statusOf(path, stats)];
  const names = await readdir(path).catch((error: unknown) => Promise.reject(readFailure(path, error)));
  const children = names.filter((name) => !/^[_.]/.test(name)).sort();
  return Promise.all(children.map((name) => fileStatus(join(path, name))));
}

export async function fileStatus(path: string): Promise<FileStatus> {
  return statusOf(path, await stat(path).catch((error: unknown) => Promise.reject(readFailure(path, error))));
}

function statusOf(path: string, stats: Stats): FileStatus {
  if (stats.isDirectory()) throw unsupported(`partition folders and other folders inside a table's folder (${path})`);
  if (!stats.isFile()) throw readFailure(path, 'it is not a regular file');
  return { path, size: stats.size, modified: stats.mtimeMs };
}

/** Fills `target`, which is mostly a slice of the heap, from a place in an open file. */
export function readExactly(descriptor: number, target: Uint8Array, position: number): void {
  for (let done = 0; done < target.length;) {
    const read = readSync(descriptor, target, done, target.length - done, position + done);
    if (read === 0) throw new Error(`it ends at byte ${position + done}, before byte ${position + target.length}`);
    done += read;
  }
}

/** Names the file in whatever went wrong while reading it. A `SparkError` has said its piece already. */
export function readFailure(path: string, cause: unknown): SparkError {
  if (cause instanceof SparkError) return cause;
  if ((cause as NodeJS.ErrnoException).code === 'ENOENT')
    return sparkError('FAILED_READ_FILE.FILE_NOT_EXIST', { path });
  return sparkError('FAILED_READ_FILE.NO_HINT', {
    path,
    reason: cause instanceof Error ? cause.message : String(cause),
  });
}
