import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SparkError } from '../../../src/index.js';
import { DataInput, DataOutput } from '../../../src/rdd/files/sequence-file/bytes.js';
import { readHeader } from '../../../src/rdd/files/sequence-file/header.js';
import { readRecords } from '../../../src/rdd/files/sequence-file/reader.js';
import { writableOf } from '../../../src/rdd/files/sequence-file/writables.js';
import { loadCompression } from '../../../src/sources/compression/compressions.js';
import { newPath } from '../../support/folders.js';
import { testSession, withSession } from '../../support/session.js';

const sc = testSession().sparkContext;
const CODECS = ['gzip', 'deflate', 'bzip2', 'zstd', 'snappy', 'lz4'];

async function saved(pairs, ...options) {
  const path = newPath();
  await sc.parallelize(pairs, 1).saveAsSequenceFile(path, ...options);
  return join(path, 'part-00000');
}

/** On this thread, in the ranges between the cuts. */
async function readInRanges(path, cuts = []) {
  const { size, mtimeMs: modified } = statSync(path);
  const file = { path, size, modified };
  const header = readHeader(file);
  const compression = header.compression && (await loadCompression(header.compression));
  const decode = (key, value) => [
    writableOf(header.keyClass).read(key, Number, 0),
    writableOf(header.valueClass).read(value, Number, 0),
  ];
  const edges = [...new Set([0, ...cuts, size])].sort((a, b) => a - b);
  return edges
    .slice(1)
    .flatMap((end, i) => [...readRecords({ file, start: edges[i], end }, header, compression, decode)]);
}

test("integers of variable length have Hadoop's bytes", () => {
  const bytesOf = (value) => {
    const output = new DataOutput();
    output.variableLong(value);
    return output.written;
  };
  expect([127, 128, -112, -113, 65_536].map((value) => bytesOf(value).toString('hex'))).toEqual([
    '7f',
    '8f80',
    '90',
    '8770',
    '8d010000',
  ]);
  const long = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
  fc.assert(
    fc.property(
      long,
      fc.bigInt({ min: 0n, max: 63n }),
      (value, shift) => BigInt(new DataInput(bytesOf(value >> shift)).variableLong()) === value >> shift,
    ),
  );
});

test.each([
  ['Text', ['', 'é😀', 'x'.repeat(300)]],
  ['LongWritable', [0, -1, 2 ** 53 - 1]],
  ['DoubleWritable', [1, 0.5, NaN, -Infinity]],
  ['BooleanWritable', [true, false]],
  ['BytesWritable', [new Uint8Array(), Uint8Array.of(0, 255)]],
  ['NullWritable', [null]],
  [
    'MapWritable',
    [
      new Map(),
      new Map([
        ['a', 0.5],
        [1, new Map([[true, null]])],
      ]),
    ],
  ],
])('%s is inferred, written and read', async (name, values) => {
  const pairs = values.map((value) => [value, value]);
  expect(await sc.sequenceFile(await saved(pairs), name, name).collect()).toEqual(pairs);
});

test.each(['Byte', 'Short', 'Int', 'VInt', 'VLong', 'Float'])('%sWritable can be asked for', async (kind) => {
  const pairs = [
    ['a', -128],
    ['b', 127],
  ];
  const path = await saved(pairs, { valueClass: `org.apache.hadoop.io.${kind}Writable` });
  expect(await sc.sequenceFile(path, 'Text', `${kind}Writable`).collect()).toEqual(pairs);
});

test.each(
  CODECS.flatMap((codec) => [
    [codec, 'record'],
    [codec, 'block'],
  ]),
)('%s compresses each %s', async (codec, compressionType) => {
  const pairs = Array.from({ length: 20 }, (_, i) => [i, 'value '.repeat(i)]);
  expect(await sc.sequenceFile(await saved(pairs, codec, { compressionType }), 3).collect()).toEqual(pairs);
  expect(
    await sc
      .sequenceFile(
        await saved(
          pairs.map(([key]) => [key, null]),
          codec,
          { compressionType },
        ),
      )
      .count(),
  ).toBe(20);
});

test.each([[undefined], ['lz4']])('each record is in one range, with the codec %s', async (codec) => {
  const pairs = Array.from({ length: 600 }, (_, i) => [i, String(i).repeat(2000)]);
  const path = await saved(pairs, codec);
  const bytes = readFileSync(path);
  const marks = [];
  for (let at = -1; (at = bytes.indexOf('ffffffff', at + 4, 'hex')) >= 0;) marks.push(at);
  expect(marks.length).toBeGreaterThan(2);
  const nearMark = fc
    .tuple(fc.constantFrom(...marks), fc.integer({ min: -2, max: 21 }))
    .map(([mark, offset]) => mark + offset);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.oneof(nearMark, fc.nat(bytes.length), fc.nat(100))), async (cuts) => {
      expect((await readInRanges(path, cuts)).map(([key]) => key)).toEqual(pairs.map(([key]) => key));
    }),
    { numRuns: 25 },
  );
  expect(await sc.sequenceFile(path, 5).keys().sum()).toBe(179_700);
});

test.each([[undefined, {}], ['gzip', { compressionType: 'record' }], ...CODECS.map((codec) => [codec, {}])])(
  'damage with the codec %s is named with its place',
  async (codec, options) => {
    const path = await saved(
      Array.from({ length: 8 }, (_, i) => [`key ${i}`, new Map([[i, i + 0.5]])]),
      codec,
      options,
    );
    const whole = readFileSync(path);
    const changes = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.oneof(fc.nat(255), fc.constantFrom(0, 127, 255))), {
      maxLength: 3,
    });
    let refused = 0;
    await fc.assert(
      fc.asyncProperty(changes, fc.option(fc.nat(whole.length), { freq: 2 }), async (changed, length) => {
        const bytes = Buffer.from(whole);
        for (const [at, byte] of changed) bytes[at] = byte;
        writeFileSync(path, bytes.subarray(0, length ?? bytes.length));
        await readInRanges(path).catch((error) => {
          expect(error).toBeInstanceOf(SparkError);
          expect(error.message).toMatch(/part-00000 at byte \d+/);
          refused++;
        });
      }),
      { numRuns: 150 },
    );
    expect(refused).toBeGreaterThan(50);
  },
);

test('a long beyond 2^53 needs the setting', async () => {
  const path = await saved([[2n ** 60n, 1]]);
  await expect(sc.sequenceFile(path).collect()).rejects.toThrow(/longAs/);
  await withSession({ 'spark.flintframe.longAs': 'bigint' }, async ({ sparkContext }) =>
    expect(await sparkContext.sequenceFile(path).collect()).toEqual([[2n ** 60n, 1n]]),
  );
});

test('what does not fit is refused', async () => {
  await expect(saved([1])).rejects.toThrow(/\[key, value\]/);
  await expect(saved([[1, {}]])).rejects.toThrow(/saveAsObjectFile/);
  await expect(
    saved([
      [1, 1],
      [2, 'b'],
    ]),
  ).rejects.toThrow(/given 'b'/);
  await expect(saved([[1, 2 ** 31]], { valueClass: 'IntWritable' })).rejects.toThrow(/fit IntWritable/);
  await expect(saved([[1, 1]], { keyClass: 'constructor' })).rejects.toThrow(/one of NullWritable/);
  await expect(saved([[1, 1]], { compressionType: 'record' })).rejects.toThrow(/the codec/);
  await expect(saved([[1, 1]], { codec: 'gzip' })).rejects.toThrow(/INVALID_ARGUMENT/);
  await expect(sc.sequenceFile(await saved([[1, 1]]), 'Text', 'Text').count()).rejects.toThrow(
    /LongWritable, not Text/,
  );
  expect(await sc.sequenceFile(await saved([])).collect()).toEqual([]);
});
