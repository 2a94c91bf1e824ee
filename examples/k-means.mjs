// k-means clustering: node examples/k-means.mjs [file with the coordinates of a point on each line] [k]
import { SparkSession } from 'flintframe';

const MAX_ITERATIONS = 100;
const SETTLED = 1e-9;

const squaredDistance = (point, other) => point.reduce((sum, x, i) => sum + (x - other[i]) ** 2, 0);

function nearest(point, centres) {
  const distances = centres.map((centre) => squaredDistance(point, centre));
  const distance = Math.min(...distances);
  return { index: distances.indexOf(distance), distance };
}

/** Three rings, around (0, 0), (10, 5) and (20, 10). */
const samplePoint = (n) => [10 * (n % 3) + Math.cos(n), 5 * (n % 3) + Math.sin(n)];

const [path, k = 3] = process.argv.slice(2);
const spark = SparkSession.builder().getOrCreate();
const sc = spark.sparkContext;

const parse = (line) =>
  line
    .trim()
    .split(/[\s,]+/)
    .map(Number);
const points = (path ? sc.textFile(path).filter(Boolean).map(parse) : sc.range(30_000).map(samplePoint)).cache();

// Each further centre starts at the point that is farthest from those so far.
let centres = [await points.first()];
while (centres.length < Number(k)) {
  const [[, farthest]] = await points.keyBy((point) => nearest(point, centres).distance).top(1);
  centres.push(farthest);
}

for (let i = 0, moved = Infinity; i < MAX_ITERATIONS && moved > SETTLED; i++) {
  const means = await points
    .map((point) => [nearest(point, centres).index, { sum: point, count: 1 }])
    .reduceByKey((a, b) => ({ sum: a.sum.map((x, axis) => x + b.sum[axis]), count: a.count + b.count }))
    .mapValues(({ sum, count }) => sum.map((x) => x / count))
    .collectAsMap();
  const next = centres.map((centre, index) => means.get(index) ?? centre);
  moved = Math.max(...next.map((centre, index) => squaredDistance(centre, centres[index])));
  centres = next;
}

for (const centre of centres.sort((a, b) => a[0] - b[0]))
  console.log(centre.map((x) => Math.round(x * 100) / 100).join(' '));

await spark.stop();
