import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { filesIn, folderOf, newPath } from '../../support/folders.js';
import { testSession } from '../../support/session.js';

const spark = testSession();
const values = async (frame) => (await frame.collect()).map((row) => row.get(0));

test('lines are the same wherever the splits fall', async () => {
  const pieces = fc.constantFrom('a', 'é', '\n', '\r', '\r\n', '|', '<>', 'a line of more than twelve bytes');
  const cases = fc.record({
    text: fc.array(pieces, { maxLength: 25 }).map((parts) => parts.join('')),
    mark: fc.constantFrom('', '\ufeff'),
    separator: fc.constantFrom(undefined, '|', '||', '<>', '\r\n'),
    splitBytes: fc.integer({ min: 1, max: 40 }),
  });
  await fc.assert(
    fc.asyncProperty(cases, async ({ text, mark, separator, splitBytes }) => {
      spark.conf.set('spark.sql.files.maxPartitionBytes', splitBytes);
      const reader = spark.read.options(separator ? { lineSep: separator } : {});
      const expected = text.split(separator ?? /\r\n?|\n/);
      if (expected.at(-1) === '') expected.pop();
      expect(await values(reader.text(folderOf({ 'a.txt': mark + text })))).toEqual(expected);
    }),
    { numRuns: 150 },
  );
  spark.conf.unset('spark.sql.files.maxPartitionBytes');
});

test('a line may be longer than the window, and a file may be one value', async () => {
  const text = `a\n${'x'.repeat(3_000_000)}\nb`;
  const folder = folderOf({ 'a.txt': text, 'b.TXT.GZ': gzipSync(text) });
  expect(await values(spark.read.text(folder).selectExpr('length(value)'))).toEqual([1, 3e6, 1, 1, 3e6, 1]);
  const whole = spark.read.option('wholetext', true).text(folder);
  expect(await values(whole.selectExpr('length(value)'))).toEqual([text.length, text.length]);
});

test.each([
  ['UTF-16LE', Buffer.from('\ufeffcafé\r\nb\r\n', 'utf16le')],
  ['windows-1252', Buffer.from('café\r\nb\r\n', 'latin1')],
])('text in %s is detected, and written on request', async (encoding, bytes) => {
  const frame = spark.read.text(folderOf({ a: bytes }));
  spark.conf.set('spark.sql.files.maxPartitionBytes', 3);
  expect(await values(frame)).toEqual(['café', 'b']);
  spark.conf.unset('spark.sql.files.maxPartitionBytes');
  const path = newPath();
  await frame.coalesce(1).write.options({ encoding, lineSep: '\r\n' }).text(path);
  expect(readFileSync(join(path, readdirSync(path)[1]))).toEqual(bytes.subarray(encoding === 'UTF-16LE' ? 2 : 0));
});

test('joined and truncated compressed files', async () => {
  const joined = (compress) => Buffer.concat([compress('a\n'), compress('b\n')]);
  const folder = folderOf({ 'a.gz': joined(gzipSync), 'b.deflate': joined(deflateSync) });
  expect(await values(spark.read.text(folder))).toEqual(['a', 'b', 'a', 'b']);
  const cut = folderOf({ 'a.gz': gzipSync('a\nb\n').subarray(0, -6) });
  await expect(spark.read.text(cut).count()).rejects.toThrow(/a\.gz.*unexpected end/);
});

test('compressed CSV is read as its plain twin', async () => {
  const text = `a,b\n${Array.from({ length: 200_000 }, (_, i) => `${i},x${i}`).join('\n')}`;
  const frame = spark.read.options({ header: true, inferSchema: true }).csv(folderOf({ 'a.csv.gz': gzipSync(text) }));
  expect(await frame.selectExpr('sum(a)', 'max(b)').toHiveStrings()).toEqual(['19999900000\tx99999']);
});

test('writes lines, with null as an empty one', async () => {
  const path = newPath();
  const frame = await spark.sql("VALUES ('a'), (NULL), ('more than twelve bytes')");
  await frame.write.options({ compression: 'gzip', lineSep: '||' }).text(path);
  expect(filesIn(path)).toEqual(['_SUCCESS', 'part-00000-ID-c000.txt.gz']);
  expect(String(gunzipSync(readFileSync(join(path, readdirSync(path)[1]))))).toBe('a||||more than twelve bytes||');
  await frame.write.mode('overwrite').text(path);
  await frame.write.mode('append').text(path);
  expect(await spark.read.text(path).count()).toBe(6);
  await expect(spark.range(1).write.text(newPath())).rejects.toThrow('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE');
});

test('bytes that are not UTF-8 get a warning with their place', async () => {
  const emitted = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const folder = folderOf({ 'a.txt': Buffer.concat([Buffer.from('Köln, Zürich\nZo'), Buffer.of(0xeb)]) });
  expect(await values(spark.read.text(folder))).toEqual(['Köln, Zürich', 'Zo\ufffd']);
  await spark.read.option('wholetext', true).text(folder).collect();
  expect(emitted.mock.calls.map(([message]) => message)).toEqual([
    expect.stringMatching(/^1 value.*"encoding".*byte 17 of/),
    expect.stringMatching(/^1 value.*a\.txt/),
  ]);
  emitted.mockRestore();
});
