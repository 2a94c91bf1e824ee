import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readCsv } from './read-csv.js';
import { parseCsv, UnclosedQuote } from './reference-parser.js';

const sizes = fc.record({
  maxSplitBytes: fc.oneof(fc.integer({ min: 5, max: 200 }), fc.constant(2 ** 27)),
  windowBytes: fc.oneof(fc.integer({ min: 1, max: 300 }), fc.constant(undefined)),
  batchRows: fc.constantFrom(1, 2, 3, 7, 4096),
});

const textOf = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((chosen) => chosen.join(''));

const stringSchema = (columns) => Array.from({ length: columns }, (_, i) => `c${i} string`).join();

test('any text is read as the reference reads it, whatever the sizes of splits, windows and batches', async () => {
  const dialects = fc.record(
    {
      multiLine: fc.boolean(),
      header: fc.boolean(),
      sep: fc.constantFrom(',', ',', '\t', '||', '€', ', '),
      quote: fc.constantFrom("'", ''),
      escape: fc.constantFrom('"', '', '#'),
      comment: fc.constant('#'),
      lineSep: fc.constantFrom('\n', '\r\n', '₭', ';'),
      nullValue: fc.constantFrom('a', 'a long stretch of plain text'),
      emptyValue: fc.constantFrom('a', 'nothing but two quotes'),
      ignoreLeadingWhiteSpace: fc.boolean(),
      ignoreTrailingWhiteSpace: fc.boolean(),
    },
    { requiredKeys: ['multiLine', 'header', 'sep', 'ignoreLeadingWhiteSpace'] },
  );
  const cases = dialects.chain((options) => {
    const { sep, quote = '"', lineSep = '\n' } = options;
    const likely = [sep, sep, sep + quote, quote + sep, quote + lineSep, lineSep, sep.repeat(40)];
    const pieces = [...likely, ...'a \t"\'\\#|€₭\r\n', '\r\n', 'a long stretch of plain text'];
    // A header that is too wide to be taken for a title.
    const header = options.header ? lineSep + Array(40).fill('h').join(sep) + lineSep : '';
    return fc.tuple(
      fc.constant(options),
      textOf(pieces, options.multiLine ? 25 : 70).map((text) => header + text),
    );
  });
  const property = fc.asyncProperty(
    cases,
    fc.constantFrom(1, 2, 3, 45),
    sizes,
    async ([options, text], columns, scan) => {
      const read = () =>
        readCsv(text, { ...options, schema: `${stringSchema(columns)}, _corrupt_record string` }, scan);
      let records;
      try {
        records = parseCsv(text, options).slice(Number(options.header));
      } catch (error) {
        if (!(error instanceof UnclosedQuote)) throw error;
        await expect(read()).rejects.toThrow('CSV_UNCLOSED_QUOTE');
        return;
      }
      const expected = records.map(({ fields, text }) => [
        ...Array.from({ length: columns }, (_, i) => fields[i] ?? null),
        fields.length === columns ? null : text,
      ]);
      expect(await read()).toEqual(expected);
    },
  );
  await fc.assert(property, { numRuns: 500 });
});

test.each([
  ['as RFC 4180 has it', (text) => text.replaceAll('"', '""'), { escape: '"' }, '\\'],
  ['as RFC 4180 has it, with no option set', (text) => text.replaceAll('"', '""'), {}, 'b'],
  ['as Spark does', (text) => text.replace(/["\\]/g, '\\$&'), { multiLine: true }, '\\'],
])('a table written %s is read back', async (_, escape, options, extra) => {
  const field = textOf([...'a ,"é😀\n\r', extra, 'some twenty letters.'], 6).map((text) => text || null);
  const tables = fc.array(fc.tuple(field, field, field), { maxLength: 20 });
  const lineEnds = fc.constantFrom('\n', '\r\n', '\r');
  const property = fc.asyncProperty(tables, lineEnds, fc.boolean(), sizes, async (rows, lineEnd, hasMark, scan) => {
    const write = (text) => (/[",\r\n]/.test(text) ? `"${escape(text)}"` : text);
    const lines = [['x', 'y', 'z'], ...rows].map((row) => row.map((text) => write(text ?? '')).join());
    const text = (hasMark ? '\ufeff' : '') + lines.join(lineEnd);
    expect(await readCsv(text, { ...options, header: true }, scan)).toEqual(rows.filter((row) => row.some(Boolean)));
  });
  await fc.assert(property, { numRuns: 150 });
});

test('every record of a large file is read once', async () => {
  const rows = Array.from({ length: 60_000 }, (_, i) => [i, `"${'x'.repeat(i % 90)}`]);
  const text = rows.map(([id, name]) => `${id},"${name.replace('"', '""')}"\r\n`).join('');
  for (const maxSplitBytes of [100_003, 2 ** 27]) {
    const read = await readCsv(text, { schema: 'id int, name string' }, { maxSplitBytes });
    expect(read.join('\n') === rows.join('\n')).toBe(true);
  }
});

test.each([
  [String.raw`"a\"b","a\\b","a\b",a\"b`, ['a"b', 'a\\b', 'a\\b', 'a\\"b']],
  ['"a""b","""",""""""', ['a"b', '"', '""']],
  [String.raw`"C:\temp\","D:\",3`, ['C:\\temp\\', 'D:\\', '3']],
  [String.raw`"{""a"":""x\""y""}",1`, [String.raw`{"a":"x\"y"}`, '1']],
  [' "x" ,"y" ,"z"w,5" nail', [' "x" ', 'y', '"z"w', '5" nail']],
])('the quotes of %s', async (line, expected) => {
  expect(await readCsv(line)).toEqual([expected]);
});
