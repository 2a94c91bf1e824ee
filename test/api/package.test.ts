import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import * as flintframe from '../../src/index.js';

const run = (type, script) =>
  execFileSync(process.execPath, [`--input-type=${type}`, '-e', script], { encoding: 'utf8' });

it('exports only what is meant to stay', () => {
  expect(Object.keys(flintframe).sort().join(' ')).toBe(
    'ArrayType CalendarInterval Column DataFrame DataType Dataset Decimal DecimalType Duration LocalDate ' +
      'LocalDateTime MapType Period Row SparkError SparkSession StructType Timestamp functions types',
  );
});

it.each([
  ['module', "import { SparkSession } from 'flintframe';"],
  ['commonjs', "const { SparkSession } = require('flintframe');"],
])('loads as %s, and exits without stop()', (type, load) => {
  const count = `SparkSession.builder().master('local[2]').getOrCreate().range(3e6).filter('id % 3 = 0').selectExpr('count(*) n').first()`;
  expect(run(type, `${load} ${count}.then(console.log)`)).toBe('Row { n: 1000000 }\n');
});
