// The RDD programs, as a user would write them. RddPeer.scala has the same ones.

const add = (left, right) => left + right;

/** Pairs whose keys are scattered over `keys` values. Every step is exact in a double and in a Long. */
const scattered = (sc, { pairs, keys, partitions }) =>
  sc.range(0, pairs, 1, partitions).map((i) => [((i * 48271) % 2147483647) % keys, i % 1000]);

/** The number of pairs, and a sum that depends on every key and value. */
function digest(rdd, weigh) {
  const step = (totals, [key, value]) => {
    totals[0]++;
    totals[1] += weigh(key) * value;
    return totals;
  };
  return rdd.aggregate([0, 0], step, (left, right) => [left[0] + right[0], left[1] + right[1]]);
}

/** The same for one partition, with what it takes to check the order. */
function inspectOrder(pairs) {
  let [count, total, descents, first, last] = [0, 0, 0, 0, 0];
  for (const [key, value] of pairs) {
    if (count++ === 0) first = key;
    else if (key < last) descents++;
    last = key;
    total += (key % 1000) * value;
  }
  return count > 0 ? [{ count, total, descents, first, last }] : [];
}

export const RDD_WORK = {
  wordCount(sc, { path, partitions }) {
    const counts = sc
      .textFile(path, partitions)
      .flatMap((line) => line.split(/\s+/))
      .filter((word) => word.length > 0)
      .map((word) => [word, 1])
      .reduceByKey(add, partitions);
    return digest(counts, (word) => word.length);
  },

  reduceByKey: (sc, size) => digest(scattered(sc, size).reduceByKey(add, size.partitions), (key) => key % 1000),

  async sortByKey(sc, size) {
    const parts = await scattered(sc, size).sortByKey(true, size.partitions).mapPartitions(inspectOrder).collect();
    const isSorted = parts.every((part, i) => part.descents === 0 && (i === 0 || parts[i - 1].last <= part.first));
    const sum = (field) => parts.reduce((total, part) => total + part[field], 0);
    return [sum('count'), sum('total'), isSorted];
  },
};
