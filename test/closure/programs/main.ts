import { SparkSession } from 'flintframe';
import { runScenario } from './scenario.js';

async function main(): Promise<void> {
  const spark = SparkSession.builder().master('local[1]').config('spark.flintframe.driverTaskBytes', 0).getOrCreate();
  try {
    // The shuffle puts a task between the function and the driver that knows none of the function's classes.
    await runScenario(async (values, fn) => spark.sparkContext.parallelize(values, 1).map(fn).repartition(1).collect());
  } finally {
    await spark.stop();
  }
  console.log('passed');
}

// Printed once, since no worker may run this module again.
console.log('started');
export const done = main();
