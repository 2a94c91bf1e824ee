// What people and their programs put above a table: a title, details of the export, names for groups of columns.
import type { SampledRecord } from './sample.js';

/** A number, a date or an amount. */
const VALUE = /^[-+($€£]?\d[\d.,:/ %)-]*$/;
/** Columns are often named by years. */
const YEAR = /^(?:19|20)\d\d$/;

const filledCells = ({ cells }: SampledRecord): number => cells.filter(Boolean).length;

/** The width that most records have. */
function usualWidth(records: readonly SampledRecord[]): number {
  const count = (width: number): number => records.filter((record) => record.width === width).length;
  return records.map(({ width }) => width).sort((left, right) => count(right) - count(left) || right - left)[0];
}

/**
 * How many records lie above the header. They must have fewer values than it, and something else must set it off: a gap
 * above it, or numbers below its names. `isSeparatorSure` is false where the separator is only on trial.
 */
export function countTitleRecords(
  records: readonly SampledRecord[],
  hasHeader: boolean,
  isSeparatorSure: boolean,
): number {
  const width = usualWidth(records);
  const used = Math.max(...records.map(filledCells));
  const at = records.findIndex(
    (record) =>
      record.width === width &&
      filledCells(record) + Number(record.cells[0] === '') >= used &&
      record.cells.every((cell) => !VALUE.test(cell) || YEAR.test(cell)),
  );
  if (at <= 0 || at === records.length - 1 || width < 2 || used < 2) return 0;
  const [above, header] = [records.slice(0, at), records[at]];
  const mostAbove = Math.max(...above.map(filledCells));
  const isNarrower = above.every((record) => record.width < width);
  if (mostAbove >= filledCells(header) || !(hasHeader || isNarrower)) return 0;
  const hasValuesBelow = records
    .at(at + 1)
    ?.cells.some((cell, i) => VALUE.test(cell) && !YEAR.test(cell) && header.cells[i] !== '');
  if (hasValuesBelow && (header.followsGap || mostAbove * 2 <= filledCells(header))) return at;
  return mostAbove === 1 && (header.followsGap || (isSeparatorSure && isNarrower && width > 2)) ? at : 0;
}
