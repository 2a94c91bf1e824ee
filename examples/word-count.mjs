// The commonest words of some text: node examples/word-count.mjs [file, folder or glob]
import { fileURLToPath } from 'node:url';
import { SparkSession } from 'flintframe';

const path = process.argv[2] ?? fileURLToPath(new URL('../README.md', import.meta.url));
const spark = SparkSession.builder().getOrCreate();

const counts = spark.sparkContext
  .textFile(path)
  .flatMap((line) => line.toLowerCase().match(/\p{L}+/gu) ?? [])
  .map((word) => [word, 1])
  .reduceByKey((a, b) => a + b);

const commonestFirst = ([word, count], [otherWord, otherCount]) => otherCount - count || (word < otherWord ? -1 : 1);
for (const [word, count] of await counts.takeOrdered(10, commonestFirst)) console.log(`${count}\t${word}`);

await spark.stop();
