import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { expect, it } from 'vitest';
import { types as T } from '../../src/index.js';
import { testSession } from '../support/session.js';

const spark = testSession();

it("takes Spark's people.json from a DataFrame to a Dataset to an RDD and back", async () => {
  const frame = spark.read.json('../shared/data/spark-examples/people.json');
  const people = frame.as(T.struct({ age: T.long, name: T.string }));
  expect(await people.rdd.first()).toStrictEqual({ age: null, name: 'Michael' });
  for (const back of [people.rdd.toDF(), people.rdd.toDS().toDF(), spark.createDataFrame(frame.rdd)]) {
    expect((await back.schema()).toDDL()).toBe((await frame.schema()).toDDL());
    expect(await back.collect()).toStrictEqual(await frame.collect());
  }
});

it('runs the examples of the page on Datasets', () => {
  const examples = [...readFileSync('docs/datasets.md', 'utf8').matchAll(/^```ts\n(.*?)^```/gms)].map(
    ([, code]) => code,
  );
  const source = `import { Aggregator, catalyst, Encoders, Window } from 'flintframe';\n${examples.join('')}`;
  const { code } = transformSync(source, { loader: 'ts' });
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', code], { encoding: 'utf8' });
  expect(printed).toMatch(/^Oslo\n.*\| +AL\|.*\| +ab\| +1\| +b\|/s);
});
