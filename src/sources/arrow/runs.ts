import type * as arrow from 'apache-arrow';
import { sparkError } from '../../errors/spark-error.js';
import { quoteName } from '../../types/type-names.js';
import { TypeId } from './arrow-types.js';

/** Neighbouring rows of one Arrow chunk, or without `data`, that many nulls. */
export interface Run {
  readonly data: arrow.Data | undefined;
  readonly start: number;
  readonly rows: number;
}

export function invalidValue(column: string, reason: string): Error {
  return sparkError('INVALID_ARROW_VALUE', { column: quoteName(column), reason });
}

/** The same rows, as runs that are all null or all values, and that look through dictionaries. */
export function plainRuns(runs: readonly Run[], column: string, plain: Run[] = []): Run[] {
  for (const { data, start, rows } of runs) {
    if (!data || (data.typeId as number) === TypeId.null) {
      plain.push({ data: undefined, start, rows });
      continue;
    }
    if (!(start >= 0 && rows >= 0 && start + rows <= data.length)) throw invalidValue(column, 'its offsets are broken');
    const hasNulls = data.nullCount > 0;
    for (let from = start, end = start + rows; from < end;) {
      const valid = !hasNulls || data.getValid(from);
      let to = hasNulls ? from + 1 : end;
      while (to < end && data.getValid(to) === valid) to++;
      if (valid && (data.typeId as number) === TypeId.dictionary) {
        plainRuns(entryRuns(data, from, to, column), column, plain);
      } else plain.push({ data: valid ? data : undefined, start: from, rows: to - from });
      from = to;
    }
  }
  return plain;
}

function entryRuns({ values, dictionary }: arrow.Data, from: number, to: number, column: string): Run[] {
  const chunks = dictionary?.data ?? [];
  const runs: Run[] = [];
  for (let row = from; row < to; row++) {
    let [chunk, start] = [0, Number(values[row])];
    while (chunk < chunks.length && start >= chunks[chunk].length) start -= chunks[chunk++].length;
    if (chunk === chunks.length) throw invalidValue(column, 'an index is outside its dictionary');
    runs.push({ data: chunks[chunk], start, rows: 1 });
  }
  return runs;
}

/** Calls `visit` for each row that has a value, with its position among all the rows. */
export function forEachValue(
  runs: readonly Run[],
  visit: (data: arrow.Data, index: number, row: number) => void,
): void {
  let first = 0;
  for (const { data, start, rows } of runs) {
    if (data) for (let i = 0; i < rows; i++) visit(data, start + i, first + i);
    first += rows;
  }
}

/** Where a row's elements or bytes start. The row after the last gives the end. */
export function offsetOf(data: arrow.Data, index: number): number {
  return data.valueOffsets ? Number(data.valueOffsets[index]) : index * data.stride;
}
