// Writes 200 rows of one value to the path, again and again in each mode, until it is killed.
import { SparkSession } from '../../../build/js/index.js';

const spark = SparkSession.builder().master('local[1]').getOrCreate();
for (let round = 0; ; round++) {
  await spark
    .range(200)
    .selectExpr(`'${process.pid}-${round}'`, 'id % 20 AS k')
    .write.mode(round % 3 === 1 ? 'append' : 'overwrite')
    .option('partitionOverwriteMode', round % 3 === 2 ? 'dynamic' : 'static')
    .partitionBy('k')
    .text(process.argv[2]);
  if (round === 0) console.log('written once');
}
