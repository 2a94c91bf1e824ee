// What each function does with a column of texts, for one value of its other arguments.
import { widthOf } from '../../columns/storage.js';
import { flatVector, type Vector } from '../../columns/vector.js';
import { VIEW_BYTES } from '../../columns/view-layout.js';
import { sparkError } from '../../errors/spark-error.js';
import type { Workspace } from '../../memory/workspace.js';
import { compileRegex } from '../../regex/compile.js';
import { parseReplacement } from '../../regex/replacement.js';
import { findMatches, type Matches, type SearchOptions } from '../../regex/search.js';
import { parseRegex, type Regex } from '../../regex/syntax.js';
import { arrayType, BOOLEAN, INTEGER, STRING } from '../../types/data-type.js';
import { MAX_RESULT_BYTES } from '../text/bytes.js';

/** The texts are flat. */
export type Operation = (texts: Vector, rows: number, workspace: Workspace) => Vector;

type Finish = (matches: Matches, ...given: Parameters<Operation>) => Vector;

export const PIECES = arrayType(STRING, false);

const FIRST_ONLY = { limit: 1 };

function searching(regex: Regex, groups: readonly number[], options: SearchOptions, finish: Finish): Operation {
  const program = compileRegex(regex, groups);
  return (texts, rows, workspace) =>
    finish(findMatches(program, texts, rows, options, workspace), texts, rows, workspace);
}

export function testing(pattern: string, flags: string): Operation {
  return searching(parseRegex(pattern, flags), [], FIRST_ONLY, ({ counts }, { validity }, rows, { heap, scratch }) => {
    const matched = scratch.allocate(rows);
    heap.kernels.flagMatchedRows(matched, counts, rows);
    return flatVector(BOOLEAN, rows, matched, validity);
  });
}

export function counting(pattern: string, flags: string): Operation {
  return searching(parseRegex(pattern, flags), [], {}, ({ counts }, { validity }, rows) =>
    flatVector(INTEGER, rows, counts, validity),
  );
}

export function locating(pattern: string, flags: string): Operation {
  return searching(parseRegex(pattern, flags), [], FIRST_ONLY, ({ counts, spans }, texts, rows, { heap }) => {
    heap.kernels.locateOnlyMatches(counts, spans, texts.values, rows);
    return flatVector(INTEGER, rows, counts, texts.validity);
  });
}

/** As in Spark, a group that the pattern lacks is an error only where there is a match. */
function searchingGroup(regex: Regex, groupIndex: number, options: SearchOptions, finish: Finish): Operation {
  const { groupCount } = regex;
  return searching(regex, [groupIndex], options, (matches, ...given) => {
    if (matches.total > 0 && (groupIndex < 0 || groupIndex > groupCount))
      throw sparkError('INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX', { groupCount, groupIndex });
    return finish(matches, ...given);
  });
}

export function extracting(pattern: string, flags: string, group: number): Operation {
  return searchingGroup(parseRegex(pattern, flags), group, FIRST_ONLY, (matches, texts, rows, { heap, scratch }) => {
    const views = scratch.allocate(rows * VIEW_BYTES);
    heap.kernels.viewOnlyMatches(views, matches.counts, matches.spans, matches.stride, rows);
    return flatVector(STRING, rows, views, texts.validity);
  });
}

export function extractingAll(pattern: string, flags: string, group: number): Operation {
  const type = arrayType(STRING);
  return searchingGroup(parseRegex(pattern, flags), group, {}, (matches, texts, rows, { heap, scratch }) => {
    const [lists, views] = [scratch.allocate(rows * widthOf(type)), scratch.allocate(matches.total * VIEW_BYTES)];
    heap.kernels.listMatches(lists, views, matches.counts, matches.spans, matches.stride, rows);
    return flatVector(type, rows, lists, texts.validity, [flatVector(STRING, matches.total, views)]);
  });
}

/** An empty pattern cuts between the characters, and leaves nothing after the last. */
export function splitting(pattern: string, flags: string, limit: number): Operation {
  const regex = parseRegex(pattern === '' ? '(?!\\z)' : pattern, flags);
  const options = { limit: Math.max(0, limit - 1), skipsEmptyStart: true };
  return searching(
    limit === 1 ? parseRegex('\\A(?!)') : regex,
    [],
    options,
    (matches, texts, rows, { heap, scratch }) => {
      const count = matches.total + rows;
      const [lists, views] = [scratch.allocate(rows * widthOf(PIECES)), scratch.allocate(count * VIEW_BYTES)];
      heap.kernels.splitAtMatches(lists, views, matches.counts, matches.spans, texts.values, rows);
      return flatVector(PIECES, rows, lists, texts.validity, [flatVector(STRING, count, views)]);
    },
  );
}

export function replacing(pattern: string, flags: string, replacement: string): Operation {
  const regex = parseRegex(pattern, flags);
  const pieces = parseReplacement(replacement, regex);
  const groups = [...new Set([0, ...(pieces ?? []).filter((piece) => typeof piece === 'number')])];
  return searching(regex, groups, {}, ({ counts, spans, stride, total }, texts, rows, { heap, scratch }) => {
    if (total === 0) return texts;
    if (!pieces) throw sparkError('INVALID_REGEXP_REPLACE', { pattern, replacement });
    const words = pieces.flatMap((piece) => {
      if (typeof piece === 'number') return [0, groups.indexOf(piece) * 8];
      const start = scratch.store(Buffer.from(piece));
      return [start, start + Buffer.byteLength(piece)];
    });
    const template = scratch.store(new Uint8Array(Uint32Array.from(words).buffer));
    const views = scratch.allocate(rows * VIEW_BYTES);
    const write = (target: number): number =>
      heap.kernels.replaceMatches(views, target, counts, spans, stride, texts.values, rows, template, pieces.length);
    const bytes = write(0);
    if (bytes > MAX_RESULT_BYTES) throw sparkError('STRING_TOO_LONG', { limit: MAX_RESULT_BYTES });
    write(scratch.allocate(bytes));
    return flatVector(STRING, rows, views, texts.validity);
  });
}
