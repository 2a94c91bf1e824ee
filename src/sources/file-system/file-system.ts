// Where files live. Paths are absolute, with `/` between names; all but local ones start with their scheme.

/** One version of a file. It is plain data. */
export interface FileStatus {
  readonly path: string;
  readonly size: number;
  /** In milliseconds since 1970. */
  readonly modified: number;
}

export interface Entry extends FileStatus {
  readonly kind: 'file' | 'folder' | 'other';
  /** Whether it is a symbolic link. The other fields then describe what it points to. */
  readonly isLink: boolean;
  /** The same for all the paths of one folder, where there are links. */
  readonly identity?: string;
  readonly owner?: number;
  /** Of a folder such as `/tmp`, where all may put things, and each may change only their own. */
  readonly isSticky?: boolean;
}

export function isRealFolder(entry: Entry | undefined): boolean {
  return entry?.kind === 'folder' && !entry.isLink;
}

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export interface InputFile {
  readonly path: string;
  /** `Infinity` for decoded contents, until a read has reached their end. */
  readonly size: number;
  /**
   * Fills `target`, which is mostly a slice of the heap, and gives the number of bytes: fewer only at the end of the
   * file. It throws a `SparkError` that names the file, also when that is no longer the version that was listed.
   */
  read(target: Uint8Array, position: number): number;
  close(): void;
}

/** Takes bytes in order. The caller may reuse them as soon as `write` returns. */
export interface Output {
  write(bytes: Uint8Array): void;
}

export interface OutputFile extends Output {
  /** The file is whole once this has settled. A remote file system uploads here what it has buffered. */
  close(): Promise<void>;
  /** Lets go of the file after a failure. It does not throw. */
  abandon(): void;
}

/**
 * Decoders and encoders work in the middle of a pipeline, so `read` and `write` are synchronous. A remote file system
 * does its waiting around them, in `prefetch`, `fetch` and `close`, and holds the thread only for a read that nobody
 * announced. Failures carry Node's codes, such as `ENOENT`.
 */
export interface FileSystem {
  /** Nothing if there is no such path. */
  status(path: string): Promise<Entry | undefined>;
  /** What is directly in a folder, by name. Nothing if there is no such folder. */
  list(folder: string): Promise<Entry[] | undefined>;
  open(file: FileStatus): InputFile;
  /** A copy of some bytes, for the driver: a footer, say. */
  fetch(file: FileStatus, range: ByteRange): Promise<Buffer>;
  /** Gets ranges that this thread is about to read. Absent where reading does not wait. */
  prefetch?(file: FileStatus, ranges: readonly ByteRange[]): Promise<void>;
  /** A new file in a folder that exists. */
  create(path: string): OutputFile;
  /** With the folders above it. */
  makeFolder(path: string): Promise<void>;
  /** In one step. It replaces a file or an empty folder, and fails on a folder that holds anything. */
  rename(from: string, to: string): Promise<void>;
  /** Deletes the path if it is what `what` says. A `tree` is a file or a folder with all in it. Links are not followed. */
  delete(path: string, what: 'file' | 'emptyFolder' | 'tree'): Promise<void>;
}
