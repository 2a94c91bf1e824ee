import { isAscii } from 'node:buffer';
import { readValues } from '../../columns/values.js';
import { flatVector } from '../../columns/vector.js';
import type { Workspace } from '../../memory/workspace.js';
import { type Lines, readLines } from '../../sources/text/lines.js';
import { STRING } from '../../types/data-type.js';
import type { RunningTask } from '../task/running-task.js';
import type { FileRange, TextRecipe } from './recipes.js';
import { textWatcher } from './text-warnings.js';

const LINE_FEED = 0x0a;

export function* readTextRange(
  range: FileRange,
  { lineSeparator, encoding }: TextRecipe,
  task: RunningTask,
): Generator<string[]> {
  const { workspace } = task;
  const watch = textWatcher(range.file.path, workspace.warnings);
  for (const lines of readLines(
    { ...range, lineSeparator, encoding },
    { ...workspace, batchRows: task.chunkRecords },
  )) {
    const { rows, views, position } = lines;
    const texts =
      lineSeparator === undefined
        ? decodeLines(lines, workspace)
        : (readValues(flatVector(STRING, rows, views), rows, workspace.heap) as string[]);
    watch(lines.text, position, lines.encoding);
    yield texts;
  }
}

/**
 * One string is made of all the lines and then cut up, which is several times faster than making each. It is read as
 * Latin-1, so that one accented line does not make all the others two bytes a character.
 */
function decodeLines({ rows, views }: Lines, { heap, scratch }: Workspace): string[] {
  const mark = scratch.mark();
  const length = heap.kernels.countLineBytes(views, 0, rows) + rows;
  const joined = scratch.allocate(length);
  heap.kernels.joinLines(joined, views, 0, rows, scratch.allocateFilled(1, LINE_FEED), 1);
  const bytes = heap.slice(joined, length - 1);
  const lines = bytes.toString('latin1').split('\n');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let wide = isAscii(bytes) ? bytes.length : nextBeyondAscii(view, 0);
  for (let row = 0, start = 0; wide < bytes.length; row++) {
    const end = start + lines[row].length;
    if (wide < end) {
      lines[row] = bytes.toString('utf8', start, end);
      wide = nextBeyondAscii(view, end);
    }
    start = end + 1;
  }
  scratch.rewind(mark);
  return lines;
}

/** The view's length if there is none. */
function nextBeyondAscii(view: DataView, from: number): number {
  const { byteLength } = view;
  let at = from;
  while (at + 8 <= byteLength && ((view.getInt32(at, true) | view.getInt32(at + 4, true)) & 0x80808080) === 0) at += 8;
  while (at < byteLength && view.getUint8(at) < 0x80) at++;
  return at;
}
