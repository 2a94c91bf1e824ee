import type { DataFile, FileSplit } from './file-format.js';

/** The records that start from byte `start` and before byte `end` of a file's contents. The last may run on beyond. */
export interface ByteSplit extends FileSplit {
  readonly start: number;
  /** `Infinity` in a compressed file. */
  readonly end: number;
}

/** A guess at how much larger text is than its compressed form. */
const USUAL_EXPANSION = 4;

export function contentBytes({ size, compression }: DataFile): number {
  return compression ? size * USUAL_EXPANSION : size;
}

/** Cuts files into ranges of even size. A compressed file stays whole, as all do if `maxBytes` is `Infinity`. */
export function byteSplits(format: string, files: readonly DataFile[], maxBytes: number): ByteSplit[] {
  return files.flatMap((file): ByteSplit[] => {
    if (file.compression) return [{ format, bytes: contentBytes(file), file, start: 0, end: Infinity }];
    const count = Math.max(1, Math.ceil(file.size / maxBytes));
    const edge = (i: number): number => Math.min(file.size, i * Math.ceil(file.size / count));
    return Array.from({ length: count }, (_, i) => {
      const range = { start: edge(i), end: edge(i + 1) };
      return { format, bytes: range.end - range.start, file, ...range, ranges: [range] };
    });
  });
}
