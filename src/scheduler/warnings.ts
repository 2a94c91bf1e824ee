/** How often one thing went wrong without stopping the work. It is plain data. */
export interface Tally {
  /** Follows the number: "record(s) were dropped". */
  readonly what: string;
  count: number;
  readonly first: string;
}

/** Counts what a task let pass. Its job adds the counts up, once for each task however often that ran. */
export class Warnings {
  readonly tallies: Tally[] = [];

  /** `describeFirst` is called only the first time. */
  count(what: string, count: number, describeFirst: () => string): void {
    const tally = this.tallies.find((known) => known.what === what);
    if (tally) tally.count += count;
    else this.tallies.push({ what, count, first: describeFirst() });
  }
}

/** One warning for each kind among the tallies, which come in the order of the data. */
export function emitWarnings(tallies: readonly Tally[]): void {
  const sums = new Warnings();
  for (const { what, count, first } of tallies) sums.count(what, count, () => first);
  for (const { what, count, first } of sums.tallies) {
    warn('FLINTFRAME_BAD_INPUT', `${count} ${what}. The first is at ${first}.`);
  }
}

export function warn(code: string, message: string): void {
  process.emitWarning(message, { type: 'FlintframeWarning', code });
}
