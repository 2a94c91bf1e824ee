/** DuckDB and Sail compute some averages and quotients in doubles, or to other scales, where Spark rounds a decimal. */
function isClose(ours, theirs) {
  return ours === theirs || Math.abs(Number(ours) - Number(theirs)) <= 1e-6 + 1e-12 * Math.abs(Number(theirs));
}

/** Throws unless a peer's rows are ours: digit for digit from Spark, and up to rounding from the others. */
export function checkAnswer(query, ours, peer, theirs) {
  const agree = (left, right) => {
    if (peer === 'spark' || left === undefined || right === undefined) return left === right;
    const [ourFields, theirFields] = [left.split('\t'), right.split('\t')];
    return ourFields.length === theirFields.length && ourFields.every((field, i) => isClose(field, theirFields[i]));
  };
  for (let row = 0; row < Math.max(ours.length, theirs.length); row++) {
    if (!agree(ours[row], theirs[row]))
      throw new Error(`${query}, row ${row + 1}: we give\n${ours[row]}\nand ${peer} gives\n${theirs[row]}`);
  }
}
