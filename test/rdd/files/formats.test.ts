import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { filesIn, newPath } from '../../support/folders.js';
import { testSession } from '../../support/session.js';

const sc = testSession({ 'spark.master': 'local[2,2]' }).sparkContext;
const pairs = sc.parallelize(
  [
    ['a', 1],
    ['b', 2],
    ['c', 3],
  ],
  2,
);

class Squares {
  async getSplits({ count }, minPartitions) {
    return Array.from({ length: minPartitions }, (_, first) => ({ first, step: minPartitions, count }));
  }
  async *createRecordReader({ first, step, count }, conf, task) {
    for (let n = first; n < count; n += step) yield [n, conf.power(n) + task.attemptNumber()];
  }
}

test('an input format gives the partitions and their pairs', async () => {
  const conf = { count: 4, power: (n) => n * n };
  expect(await sc.hadoopRDD(conf, new Squares(), 3).glom().collect()).toEqual([
    [
      [0, 0],
      [3, 9],
    ],
    [[1, 1]],
    [[2, 4]],
  ]);
  expect(await sc.newAPIHadoopRDD(conf, Squares).values().sum()).toBe(14);
});

test('a faulty input format is told what is wrong', async () => {
  const read = (getSplits, createRecordReader) => sc.newAPIHadoopRDD({}, { getSplits, createRecordReader }).collect();
  expect(() => sc.newAPIHadoopRDD({}, {})).toThrow(/getSplits\(\) and createRecordReader\(\)/);
  await expect(
    read(
      () => 3,
      () => [],
    ),
  ).rejects.toThrow(/getSplits.*an array/);
  await expect(
    read(
      () => [undefined],
      () => 3,
    ),
  ).rejects.toThrow(/createRecordReader/);
  await expect(
    read(
      () => [0],
      () => [3],
    ),
  ).rejects.toThrow(/\[key, value\]/);
});

test('only the files of the attempt that succeeds are committed', async () => {
  const path = newPath();
  await pairs.saveAsNewAPIHadoopFile(
    path,
    {
      getRecordWriter({ conf, task, createFile }) {
        const all = createFile();
        return {
          write(key, value) {
            all.write(`${key}${conf.between}${value}\n`);
            createFile(`keys/${key}`).write(Uint8Array.of(value));
            if (task.attemptNumber() === 0) throw new Error('first try');
          },
        };
      },
    },
    { between: '=' },
  );
  expect(filesIn(path)).toEqual(['_SUCCESS', 'keys/a', 'keys/b', 'keys/c', 'part-r-00000', 'part-r-00001']);
  expect(readFileSync(join(path, 'part-r-00001'), 'utf8')).toBe('b=2\nc=3\n');
});

test.each(['../up', '/root', '_SUCCESS', 'same', 5])('the file name %s is refused', async (name) => {
  const path = newPath();
  const format = { getRecordWriter: ({ createFile }) => createFile(name) };
  await expect(pairs.saveAsNewAPIHadoopFile(path, format)).rejects.toThrow(/INVALID_OUTPUT_FILE/);
  expect(readdirSync(dirname(path))).toEqual([]);
});

const calls = [];

class Sums {
  checkOutputSpecs() {
    calls.push('check');
  }
  async getRecordWriter({ conf }) {
    let sum = 0;
    return {
      async write(key, value) {
        await new Promise((resolve) => setTimeout(resolve, 1));
        if (key === conf.failsAt) throw new Error('refused');
        sum += value;
      },
      close: async () => sum,
      abort: () => writeFileSync(conf.abortMark, ''),
    };
  }
  commitJob(_, results) {
    calls.push(results);
  }
  abortJob() {
    calls.push('abort');
  }
}

test('a dataset is committed or aborted', async () => {
  await pairs.saveAsNewAPIHadoopDataset({}, Sums);
  expect(calls.splice(0)).toEqual(['check', [1, 5]]);
  const abortMark = newPath();
  await expect(pairs.saveAsNewAPIHadoopDataset({ failsAt: 'c', abortMark }, Sums)).rejects.toThrow(/refused/);
  expect([calls.splice(0), existsSync(abortMark)]).toEqual([['check', 'abort'], true]);
  await expect(
    pairs.saveAsNewAPIHadoopDataset({}, { getRecordWriter: ({ createFile }) => createFile() }),
  ).rejects.toThrow(/no folder/);
});
