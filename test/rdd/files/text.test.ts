import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { TaskContext } from '../../../src/index.js';
import { filesIn, folderOf, newPath } from '../../support/folders.js';
import { testSession, withSession } from '../../support/session.js';

const sc = testSession().sparkContext;
const fileOf = (contents, name = 'a.txt') => join(folderOf({ [name]: contents }), name);

describe('textFile', () => {
  test('gives each line once, wherever the file is cut', async () => {
    const piece = fc.constantFrom('a', 'word ', 'é', '日本', '😀', '\n', '\n', '\r\n', '\r', 'x'.repeat(40));
    await fc.assert(
      fc.asyncProperty(
        fc.array(piece, { maxLength: 60 }),
        fc.boolean(),
        fc.integer({ min: 1, max: 12 }),
        async (pieces, hasMark, parts) => {
          const text = pieces.join('');
          const lines = text.split(/\r\n?|\n/);
          if (lines.at(-1) === '') lines.pop();
          expect(await sc.textFile(fileOf((hasMark ? '\ufeff' : '') + text), parts).collect()).toEqual(lines);
        },
      ),
      { numRuns: 60 },
    );
  });

  test('reads many chunks and long lines', async () => {
    const lines = Array.from({ length: 5000 }, (_, i) => (i === 2500 ? 'y'.repeat(2e6) : `${i}${i % 7 ? '' : 'ü'}`));
    expect(await sc.textFile(fileOf(lines.join('\n')), 3).collect()).toEqual(lines);
  });

  test.each([
    [Buffer.from('\ufeffcafé\nb', 'utf16le'), 'café', /read as utf-16le/],
    [Buffer.from('café\nb', 'latin1'), 'café', /read as windows-1252/],
    [Buffer.of(0x61, 0x81, 0x0a, 0x62), 'a\ufffd', /not valid UTF-8.*byte 1 of/],
  ])('reads what is not UTF-8 with a warning, %#', async (bytes, first, warning) => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    onTestFinished(() => warn.mockRestore());
    expect(await sc.textFile(fileOf(bytes), 3).collect()).toEqual([first, 'b']);
    expect(await sc.wholeTextFiles(fileOf(bytes)).values().collect()).toEqual([`${first}\nb`]);
    expect(warn.mock.calls.map(([message]) => message)).toEqual(Array(2).fill(expect.stringMatching(warning)));
  });

  test('takes folders, globs and lists, and passes over hidden files', async () => {
    const folder = folderOf({ 'a.txt': '1', 'b.txt': '2', 'c,d.log': '3', 'e/f.txt': '4', _SUCCESS: 'x', '.crc': 'x' });
    const read = (path) => sc.textFile(path.replaceAll('@', folder)).collect();
    expect(await read('@')).toEqual(['1', '2', '3', '4']);
    expect(await read('file://@/*.txt')).toEqual(['1', '2']);
    expect(await read('@/b.txt,@/{a,e/f}.txt')).toEqual(['2', '1', '4']);
    expect(await read('@/c,d.log')).toEqual(['3']);
    await expect(read('@/a.txt,@/none')).rejects.toThrow(/PATH_NOT_FOUND.*none/);
    await expect(read('@/*.csv')).rejects.toThrow(/PATH_NOT_FOUND/);
  });

  test('cuts files as Hadoop does, and compressed ones not at all', async () => {
    const text = 'line\n'.repeat(200);
    expect(await sc.textFile(fileOf(text)).getNumPartitions()).toBe(2);
    expect(await sc.textFile(fileOf(text), 7).getNumPartitions()).toBe(7);
    expect(await sc.textFile(fileOf('')).glom().collect()).toEqual([[]]);
    expect(await sc.textFile(fileOf('', 'a.gz')).collect()).toEqual([]);
    const zipped = sc.textFile(fileOf(gzipSync(text), 'a.gz'), 7);
    expect([await zipped.getNumPartitions(), await zipped.count()]).toEqual([1, 200]);
  });

  test('takes a separator of its own', async () => {
    expect(await sc.textFile(fileOf('a\nb;c;'), 3, { lineSep: ';' }).collect()).toEqual(['a\nb', 'c']);
    expect(() => sc.textFile('a', 1, { lineSep: '' })).toThrow(/INVALID_ARGUMENT/);
  });

  test('names the file that it cannot read', async () => {
    const cut = fileOf(gzipSync('line\n'.repeat(200)).subarray(0, 20), 'cut.gz');
    await expect(sc.textFile(cut).count()).rejects.toThrow(/cut\.gz.*byte/);
    const path = fileOf('a\n');
    const lines = sc.textFile(path);
    await lines.count();
    writeFileSync(path, 'longer\n');
    await expect(lines.count()).rejects.toThrow(/FILE_CHANGED/);
    for (const bad of ['', 5, undefined]) expect(() => sc.textFile(bad)).toThrow(/INVALID_ARGUMENT/);
  });
});

test('whole files come with their URLs', async () => {
  const zipped = gzipSync('two');
  const folder = folderOf({ a: '\ufeffoné\n', 'b.gz': zipped, c: '' });
  const urls = ['a', 'b.gz', 'c'].map((name) => `file:${folder}/${name}`);
  expect(await sc.wholeTextFiles(folder).collect()).toEqual(['oné\n', 'two', ''].map((text, i) => [urls[i], text]));
  const [, second, third] = await sc.binaryFiles(folder, 1).collect();
  expect([second, third]).toEqual([
    [urls[1], new Uint8Array(zipped)],
    [urls[2], new Uint8Array()],
  ]);
});

test('binaryRecords cuts between records, and refuses a partial one', async () => {
  const path = fileOf(Uint8Array.from({ length: 15 }, (_, i) => i));
  expect(
    await sc
      .binaryRecords(path, 3)
      .map((bytes) => bytes[2])
      .collect(),
  ).toEqual([2, 5, 8, 11, 14]);
  await expect(sc.binaryRecords(path, 4).count()).rejects.toThrow(/at byte 12/);
});

describe('saveAsTextFile', () => {
  test('writes a file for each partition, and a line for each record', async () => {
    const path = newPath();
    await sc
      .parallelize(['é', 1n, null, ['k', { a: 1 }], new Map([[1, 2]])], 1)
      .union(sc.parallelize([], 1))
      .saveAsTextFile(path);
    expect(filesIn(path)).toEqual(['_SUCCESS', 'part-00000', 'part-00001']);
    expect(readFileSync(join(path, 'part-00000'), 'utf8')).toBe('é\n1\nnull\nk,{"a":1}\n[[1,2]]\n');
    await expect(sc.range(1).saveAsTextFile(path)).rejects.toThrow(/exists/);
  });

  test.each(['gzip', 'deflate', 'bzip2', 'zstd', 'snappy', 'lz4'])('%s is read back', async (codec) => {
    const path = newPath();
    await sc.range(0, 3000, 1, 2).saveAsTextFile(path, codec);
    expect(await sc.textFile(path).map(Number).sum()).toBe(4_498_500);
  });

  test("takes Hadoop's name of a codec, and refuses an unknown one", async () => {
    const path = newPath();
    await sc.parallelize(['a'], 1).saveAsTextFile(path, 'org.apache.hadoop.io.compress.GzipCodec');
    expect(String(gunzipSync(readFileSync(join(path, 'part-00000.gz'))))).toBe('a\n');
    await expect(sc.range(1).saveAsTextFile(newPath(), 'rar')).rejects.toThrow(/one of none, gzip/);
  });

  test('leaves nothing when it fails or is cancelled', async () => {
    const path = newPath();
    const failing = sc.range(0, 50_000, 1, 4).map((n) => {
      if (n === 49_000) throw new Error('no more');
      return n;
    });
    await expect(failing.saveAsTextFile(path)).rejects.toThrow(/no more/);
    await expect(sc.range(1e12).saveAsTextFile(path, { signal: AbortSignal.timeout(100) })).rejects.toThrow(/timeout/);
    expect([existsSync(path), readdirSync(dirname(path))]).toEqual([false, []]);
  });

  test('keeps nothing of an attempt whose worker died', () =>
    withSession({ 'spark.master': 'local[2,3]' }, async ({ sparkContext }) => {
      const path = newPath();
      const dying = sparkContext
        .range(0, 60_000, 1, 2)
        .map((n) => (n === 25_000 && TaskContext.get().attemptNumber() === 0 ? process.exit(1) : n));
      await dying.saveAsTextFile(path);
      expect(filesIn(dirname(path))).toEqual(['out/_SUCCESS', 'out/part-00000', 'out/part-00001']);
      expect(await sparkContext.textFile(path).count()).toBe(60_000);
    }));
});
