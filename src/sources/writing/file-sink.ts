// The end of a pipeline that writes. It has one file open at a time.
import { type Batch, sliceBatch } from '../../columns/batch.js';
import type { Workspace } from '../../memory/workspace.js';
import { type Compression, extensionOf, loadCompression } from '../compression/compressions.js';
import type { FileLayout, FileWriter, FormatWriter } from '../file-format.js';
import { loadFileFormat } from '../registry.js';
import { StagedFile, type WrittenFile } from './staged-file.js';

/** What all the tasks of a write are told. */
export interface WriteSpec {
  readonly format: string;
  readonly layout: FileLayout;
  readonly staging: string;
  /** In the name of each file, to tell it from those of other writes. */
  readonly id: string;
  readonly maxRecordsPerFile: number;
  /** Whether a task without rows makes a file, which keeps the schema. */
  readonly writesEmptyFile: boolean;
}

interface OpenFile {
  readonly output: StagedFile;
  readonly writer: FileWriter;
  rows: number;
}

export class FileSink {
  readonly #written: Promise<WrittenFile>[] = [];
  readonly #workspace: Workspace;
  #open: OpenFile | undefined;

  private constructor(
    private readonly spec: WriteSpec,
    private readonly task: number,
    private readonly format: FormatWriter,
    private readonly compression: Compression | undefined,
    workspace: Workspace,
  ) {
    this.#workspace = { ...workspace, arena: workspace.arena.sibling() };
  }

  static async create(spec: WriteSpec, task: number, workspace: Workspace): Promise<FileSink> {
    const { layout } = spec;
    const format = await (await loadFileFormat(spec.format)).loadWriter!();
    await format.load?.(layout.spec);
    return new FileSink(
      spec,
      task,
      format,
      layout.compression && (await loadCompression(layout.compression)),
      workspace,
    );
  }

  push(batch: Batch): boolean {
    const { scratch } = this.#workspace;
    for (let start = 0; start < batch.rows;) {
      const file = (this.#open ??= this.#startFile());
      const rows = Math.min(batch.rows - start, this.spec.maxRecordsPerFile - file.rows);
      const mark = scratch.mark();
      file.writer.write(sliceBatch(batch, start, rows));
      scratch.rewind(mark);
      start += rows;
      file.rows += rows;
      if (file.rows === this.spec.maxRecordsPerFile) this.#endFile();
    }
    return true;
  }

  finish(): void {
    if (this.spec.writesEmptyFile && this.#written.length === 0) this.#open ??= this.#startFile();
    this.#endFile();
  }

  result(): Promise<WrittenFile[]> {
    return Promise.all(this.#written);
  }

  /** Call it however the task ends. */
  release(): void {
    this.#open?.output.abandon();
  }

  #startFile(): OpenFile {
    const { id, layout, staging } = this.spec;
    const extension = layout.extension + extensionOf(layout.compression);
    const name = `part-${padded(this.task, 5)}-${id}-c${padded(this.#written.length, 3)}${extension}`;
    const output = new StagedFile(staging, name, this.compression);
    try {
      return { output, writer: this.format.create(layout.spec, output, this.#workspace), rows: 0 };
    } catch (error) {
      output.abandon();
      throw error;
    }
  }

  #endFile(): void {
    if (!this.#open) return;
    const { scratch, arena } = this.#workspace;
    const mark = scratch.mark();
    this.#open.writer.finish();
    scratch.rewind(mark);
    arena.free();
    const closed = this.#open.output.close();
    // `result` reports a failure, unless the task has met another by then.
    closed.catch(() => undefined);
    this.#written.push(closed);
    this.#open = undefined;
  }
}

function padded(number: number, digits: number): string {
  return String(number).padStart(digits, '0');
}
