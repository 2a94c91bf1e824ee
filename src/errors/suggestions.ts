/** Names are compared by this many characters, so that a huge one cannot make an error slow. */
const COMPARED_LENGTH = 128;

/** The candidates that look most like the name, nearest first. Letter case is ignored; ties keep their order. */
export function nearestNames(name: string, candidates: readonly string[], most = 5): string[] {
  return [...new Set(candidates)]
    .map((candidate) => ({ candidate, distance: editDistance(name, candidate) }))
    .sort((left, right) => left.distance - right.distance)
    .slice(0, most)
    .map(({ candidate }) => candidate);
}

/** How many slips of the hand lie between two names: a letter added, dropped, replaced or swapped with the next. */
export function editDistance(leftName: string, rightName: string): number {
  const [left, right] = [leftName, rightName].map((name) => name.slice(0, COMPARED_LENGTH).toLowerCase());
  let beforePrevious: number[] = [];
  let previous = Array.from({ length: right.length + 1 }, (_, j) => j);
  for (let i = 1; i <= left.length; i++) {
    const row = [i];
    for (let j = 1; j <= right.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + Number(left[i - 1] !== right[j - 1]));
      const swapped = i > 1 && j > 1 && left[i - 1] === right[j - 2] && left[i - 2] === right[j - 1];
      if (swapped) row[j] = Math.min(row[j], beforePrevious[j - 2] + 1);
    }
    [beforePrevious, previous] = [previous, row];
  }
  return previous[right.length];
}
