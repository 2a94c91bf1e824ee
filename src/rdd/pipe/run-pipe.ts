// A task's side of `pipe`. One loop feeds the program and reads it, and only while the next step asks for records. So
// neither side runs ahead, and the steps before and after never run at the same time.
import { setImmediate } from 'node:timers/promises';
import { unsupported } from '../../errors/spark-error.js';
import { textOfRecord } from '../files/record-text.js';
import { type Chunks, slices } from '../task/chunks.js';
import type { RunningTask } from '../task/running-task.js';
import type { PipeData, PipeRecipe } from './piped-rdd.js';
import { Program } from './program.js';

/** How soon a task that waits for its program notices that it is cancelled. */
const CHECK_MILLISECONDS = 50;
const MAX_LINE_CHARACTERS = 2 ** 28;

export async function* runPipe(
  recipe: PipeRecipe,
  data: PipeData,
  input: Chunks,
  index: number,
  task: RunningTask,
): AsyncGenerator<string[]> {
  const feed = encode(recipe, input);
  const lines = new LineSplitter();
  const program = new Program(recipe, data);
  try {
    while (!program.hasEnded) {
      task.workspace.checkCancelled();
      const printed = program.read();
      if (printed !== null) yield* slices(lines.add(printed), task.chunkRecords);
      else if (!program.wantsInput) await program.changed(CHECK_MILLISECONDS);
      else {
        program.write((await feed.next()).value);
        await setImmediate();
      }
    }
    program.requireSuccess(index);
    yield lines.finish();
  } finally {
    await program.stop();
    await feed.return(undefined);
  }
}

async function* encode(
  { printContext, printElement, bufferSize, encoding }: PipeRecipe,
  input: Chunks,
): AsyncGenerator<Buffer, undefined> {
  let text = '';
  const print = (line: unknown): void => void (text += `${textOfRecord(line)}\n`);
  printContext?.(print);
  for await (const chunk of input) {
    for (const record of chunk) {
      if (printElement) printElement(record, print);
      else print(record);
      if (text.length < bufferSize) continue;
      yield Buffer.from(text, encoding);
      text = '';
    }
  }
  yield Buffer.from(text, encoding);
}

/** LF, CRLF and CR all end a line. */
class LineSplitter {
  #begun = '';
  #followsReturn = false;

  add(text: string): string[] {
    const lines = (this.#followsReturn ? text.replace(/^\n/, '') : text).split(/\r\n?|\n/);
    this.#followsReturn = text.endsWith('\r');
    lines[0] = this.#begun + lines[0];
    this.#begun = lines.pop()!;
    if (this.#begun.length > MAX_LINE_CHARACTERS)
      throw unsupported(`lines of more than ${MAX_LINE_CHARACTERS} characters from pipe()`);
    return lines;
  }

  finish(): string[] {
    return this.#begun === '' ? [] : [this.#begun];
  }
}
