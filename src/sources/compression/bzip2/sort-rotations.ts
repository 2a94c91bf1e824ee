/**
 * The starts of the text's rotations, in their order. Rotations are ranked by their first byte, and then by twice as
 * many bytes in each round, so that text full of repeats takes no more than twenty rounds.
 */
export function sortRotations(text: Uint8Array): Int32Array {
  const { length } = text;
  const order = new Int32Array(length);
  const places = new Int32Array(Math.max(length, 256) + 1);
  let ranks = Int32Array.from(text);
  let spare = order.map((_, i) => i);
  for (let sorted = 0; ; sorted = Math.max(1, sorted * 2)) {
    // `spare` has the rotations in the order of their second half, so a stable sort by the first finishes the round.
    places.fill(0);
    for (let i = 0; i < length; i++) places[ranks[i] + 1]++;
    for (let i = 1; i < places.length; i++) places[i] += places[i - 1];
    for (let i = 0; i < length; i++) order[places[ranks[spare[i]]]++] = spare[i];

    let [rank, first, second] = [-1, -1, -1];
    for (let i = 0; i < length; i++) {
      const start = order[i];
      const next = ranks[(start + sorted) % length];
      if (ranks[start] !== first || next !== second) rank++;
      first = ranks[start];
      second = next;
      spare[start] = rank;
    }
    [ranks, spare] = [spare, ranks];
    const reached = Math.max(1, sorted * 2);
    if (rank === length - 1 || reached >= length) return order;
    for (let i = 0; i < length; i++) spare[i] = (order[i] - reached + length) % length;
  }
}
