// Spark reads our SequenceFiles, and we read Spark's and the public samples.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderOf } from '../support/folders.js';
import { testSession } from '../support/session.js';
import { runPeer } from './peers.js';

const sc = testSession().sparkContext;
const samples = join(process.env.FLINTFRAME_SHARED ?? '../shared', 'data/sequencefile');
const samplesIn = (folder) =>
  readdirSync(join(samples, folder))
    .filter((name) => name !== 'LICENSE')
    .map((name) => join(samples, folder, name));
const numbered = (length) => Array.from({ length }, (_, n) => [n, `value ${n}`]);

test.each(samplesIn('bytes'))('%s', async (path) => {
  const pairs = await sc.sequenceFile(path, 4).collect();
  expect(pairs.map((pair) => pair.map((bytes) => String(Buffer.from(bytes))))).toEqual([
    ['Alice', 'Practice'],
    ['Bob', 'Hope'],
  ]);
});

test.each(samplesIn('long-text'))('%s', async (path) => {
  expect(await sc.sequenceFile(path, 4).collect()).toEqual(
    Array.from({ length: 26 }, (_, n) => [n, `\0${String.fromCharCode(65 + n)}`]),
  );
});

test("Spark and flintframe read each other's files", async () => {
  const [ours, theirs] = [folderOf({}), folderOf({})];
  const expected = {};
  async function save(name, pairs, options, read = pairs) {
    await sc.parallelize(pairs, 1).saveAsSequenceFile(join(ours, name), ...options);
    expected[name] = read;
  }
  await save('plain', numbered(20_000), []);
  for (const codec of ['deflate', 'gzip', 'bzip2', 'snappy', 'lz4']) {
    await save(`${codec}-block`, numbered(60_000), [codec]);
    await save(`${codec}-record`, numbered(10), [codec, { compressionType: 'record' }]);
  }
  await save('numbers', [[-7, 0.5]], [{ keyClass: 'IntWritable', valueClass: 'FloatWritable' }]);
  await save('flags', [[true, null]], []);
  await save('bytes', [[0.25, Uint8Array.of(1, 255)]], [], [[0.25, [1, 255]]]);
  await save(
    'map',
    [
      [
        'é',
        new Map([
          ['a', 0.5],
          ['b', 1],
        ]),
      ],
    ],
    [],
    [['é', { a: 0.5, b: 1 }]],
  );

  const printed = runPeer('sequence_file_peer.py', [ours, theirs]);
  expect(JSON.parse(printed)).toEqual(expected);

  for (const name of ['plain', 'Default', 'Gzip', 'BZip2', 'Snappy', 'Lz4']) {
    expect(await sc.sequenceFile(join(theirs, name), 3).collect(), name).toEqual(numbered(20_000));
  }
  expect(await sc.sequenceFile(join(theirs, 'map')).collect()).toEqual([
    [
      true,
      new Map([
        ['a', 0.5],
        ['b', 1],
      ]),
    ],
  ]);
});
