const FINAL_LIMIT = /\bLIMIT\s+\d+\s*;?\s*$/i;

/** DuckDB and Sail compute some averages and quotients in doubles, or to other scales, where Spark rounds a decimal. */
function isClose(ours, theirs, peer) {
  const [absolute, relative] = peer === 'spark' ? [0, 1e-14] : [1e-6, 1e-12];
  return ours === theirs || Math.abs(Number(ours) - Number(theirs)) <= absolute + relative * Math.abs(Number(theirs));
}

function firstDifference(ours, peer, theirs) {
  const agree = (left, right) => {
    if (left === undefined || right === undefined) return false;
    const [ourFields, theirFields] = [left.split('\t'), right.split('\t')];
    return (
      ourFields.length === theirFields.length && ourFields.every((field, i) => isClose(field, theirFields[i], peer))
    );
  };
  for (let row = 0; row < Math.max(ours.length, theirs.length); row++) {
    if (!agree(ours[row], theirs[row]))
      return `row ${row + 1}: we give\n${ours[row]}\nand ${peer} gives\n${theirs[row]}`;
  }
  return undefined;
}

/** Throws unless a peer's rows are ours: from Spark but for the last digits of doubles, and from the others up to rounding. */
export function checkAnswer(query, ours, peer, theirs) {
  const difference = firstDifference(ours, peer, theirs);
  if (difference) throw new Error(`${query}, ${difference}`);
}

function compareRows(left, right) {
  const theirFields = right.split('\t');
  const fields = left.split('\t').map((field, i) => [field, theirFields[i]]);
  const [first, second] = fields.find(([one, other]) => !isClose(one, other)) ?? [];
  return first === undefined ? 0 : Number(first) - Number(second) || (first < second ? -1 : 1);
}

/** Asks a peer, and checks `rows` against it. Where ties may come in any order, all rows are compared, without the limit. */
export async function checkQuery({ name, sql }, rows, engine, peer) {
  if (!firstDifference(rows, peer.name, (await peer.query(sql)).rows)) return;
  const allRows = async (from) => (await from.query(sql.replace(FINAL_LIMIT, ''))).rows.sort(compareRows);
  checkAnswer(`${name} without its order and limit`, await allRows(engine), peer.name, await allRows(peer));
}
