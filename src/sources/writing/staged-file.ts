// A task's side of a write. Each attempt makes files under names of its own, and only those of the attempt that counts
// are committed, so a task that runs twice leaves nothing twice.
import { randomUUID } from 'node:crypto';
import type { Compression, Compressor } from '../compression/compressions.js';
import type { OutputFile } from '../file-system/file-system.js';
import { childPath } from '../file-system/paths.js';
import { fileSystemOf, type Output } from '../files.js';

/** What a task tells the driver about a file that it has finished. */
export interface WrittenFile {
  /** Where it is now. */
  readonly stagedPath: string;
  /** Where it is to be, from the folder that is written: `year=2024/part-00000.csv`. */
  readonly name: string;
}

export class StagedFile implements Output {
  readonly #written: WrittenFile;
  readonly #file: OutputFile;
  readonly #compressor: Compressor | undefined;

  /** `staging` is what `writeFolder` handed out. */
  constructor(staging: string, name: string, compression?: Compression) {
    this.#written = { stagedPath: childPath(staging, randomUUID()), name };
    this.#file = fileSystemOf(staging).create(this.#written.stagedPath);
    this.#compressor = compression?.compress(this.#file);
  }

  write(bytes: Uint8Array): void {
    (this.#compressor ?? this.#file).write(bytes);
  }

  async close(): Promise<WrittenFile> {
    try {
      this.#compressor?.finish();
      await this.#file.close();
      return this.#written;
    } catch (error) {
      this.abandon();
      throw error;
    }
  }

  abandon(): void {
    this.#file.abandon();
  }
}
