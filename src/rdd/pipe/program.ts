import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { sparkError } from '../../errors/spark-error.js';
import type { PipeData, PipeRecipe } from './piped-rdd.js';

/** How much of the end of a program's error output goes into an error. */
const KEPT_ERROR_CHARACTERS = 2000;

/** A running command. Nothing here blocks: `changed` is the one place to wait. */
export class Program {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #command: string;
  #errors = '';
  #startError: Error | undefined;
  #hasExited = false;
  #isClosed = false;
  #wake = (): void => undefined;

  constructor({ words, encoding }: PipeRecipe, { environment, processIds, folder }: PipeData) {
    this.#command = JSON.stringify(words.join(' '));
    try {
      this.#child = spawn(words[0], words.slice(1), { env: environment, cwd: folder && linkedDirectory(folder) });
    } catch (error) {
      throw this.#notStarted(error as Error);
    }
    const child = this.#child;
    const slot = processIds.indexOf(0);
    processIds[slot] = child.pid ?? 0;
    const on = (emitter: NodeJS.EventEmitter, event: string, note?: (value: never) => unknown): unknown =>
      emitter.on(event, (value) => {
        note?.(value as never);
        this.#wake();
      });
    on(child, 'error', (error: Error) => (this.#startError = error));
    on(child, 'exit', () => {
      processIds[slot] = 0;
      this.#hasExited = true;
    });
    on(child, 'close', () => (this.#isClosed = true));
    // Node makes no streams when it is out of file descriptors.
    if (!child.stdin) throw this.#notStarted(new Error('too many files are open'));
    // A program may stop reading, as `head` does. Its exit status says whether that is a failure.
    on(child.stdin, 'error');
    on(child.stdin, 'drain');
    on(child.stdout.setEncoding(encoding), 'readable');
    on(child.stderr.setEncoding('utf8'), 'data', (text: string) => {
      process.stderr.write(text);
      this.#errors = (this.#errors + text).slice(-KEPT_ERROR_CHARACTERS);
    });
  }

  /** Whether it has exited, and all its output has been read. */
  get hasEnded(): boolean {
    return this.#isClosed;
  }

  get wantsInput(): boolean {
    const { stdin } = this.#child;
    return stdin.writable && !stdin.writableNeedDrain;
  }

  /** With nothing, ends the input. */
  write(bytes: Uint8Array | undefined): void {
    if (bytes) this.#child.stdin.write(bytes);
    else this.#child.stdin.end();
  }

  /** What it has printed since the last call, if anything. */
  read(): string | null {
    return this.#child.stdout.read() as string | null;
  }

  changed(milliseconds: number): Promise<void> {
    return new Promise((settle) => {
      const timer = setTimeout(settle, milliseconds);
      this.#wake = () => {
        clearTimeout(timer);
        settle();
      };
    });
  }

  requireSuccess(partition: number): void {
    if (this.#startError) throw this.#notStarted(this.#startError);
    const { exitCode, signalCode } = this.#child;
    if (exitCode === 0) return;
    const ending = signalCode ? `was ended by ${signalCode}` : `exited with status ${exitCode}`;
    const errors = this.#errors.trim() ? `Its error output ends: ${this.#errors.trim()}` : 'It printed no error.';
    throw sparkError('PIPE_COMMAND_FAILED', { command: this.#command, ending, partition, errors });
  }

  /** Kills it, unless it has exited. Call it however the task ends. */
  async stop(): Promise<void> {
    const child = this.#child;
    for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
    if (child.pid === undefined || this.#hasExited || !child.kill('SIGKILL')) return;
    await new Promise((exited) => child.once('exit', exited));
  }

  #notStarted({ message }: Error): Error {
    return sparkError('PIPE_COMMAND_NOT_STARTED', { command: this.#command, reason: message });
  }
}

/** A new directory with a link to each entry of the current one, so that relative paths still lead somewhere. */
function linkedDirectory(parent: string): string {
  mkdirSync(parent, { recursive: true, mode: 0o700 });
  const directory = mkdtempSync(join(parent, 'task-'));
  for (const name of readdirSync('.')) symlinkSync(resolve(name), join(directory, name));
  return directory;
}
