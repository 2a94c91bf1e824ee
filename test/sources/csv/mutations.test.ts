import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { readCsv } from './read-csv.js';

vi.spyOn(process, 'emitWarning').mockImplementation(() => {});

const PLAIN = `id,price,day,at,note
1,1234.5,2024-01-31,2024-01-31T10:00:00.5+01:00,"a ""b"", c"
-2,1e-3,2024-02-29,2024-02-29 23:59:59,"two
lines \\" é"
3,,,,a long stretch of plain text
`;
const SAVED = 'sep=;\r\nSales;;\r\n;;\r\nid;price;day\r\n01;1.234,5;31.01.2024\r\n2;(7,25);03.02.2024\r\n';
const SAMPLES = [
  [Buffer.from(PLAIN), {}],
  [Buffer.from(SAVED), {}],
  [Buffer.from(`\ufeff${SAVED}`, 'utf16le'), {}],
  [gzipSync(PLAIN), { compression: 'gzip' }],
];

const bytes = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",;\\\r\n\0 -.9')));
const edit = fc.record({
  at: fc.nat(),
  cut: fc.constantFrom(0, 0, 1, 1, 9, 999),
  added: fc.array(bytes, { maxLength: 3 }),
});
const options = fc.record(
  {
    header: fc.boolean(),
    inferSchema: fc.boolean(),
    multiLine: fc.boolean(),
    schema: fc.constant('id int, price decimal(9,2), day date, at timestamp, note string'),
    mode: fc.constantFrom('DROPMALFORMED', 'FAILFAST'),
    unescapedQuoteHandling: fc.constantFrom('STOP_AT_DELIMITER', 'BACK_TO_DELIMITER', 'STOP_AT_CLOSING_QUOTE'),
  },
  { requiredKeys: ['header', 'inferSchema'] },
);
const sizes = fc.record({ maxSplitBytes: fc.constantFrom(23, 2 ** 27), windowBytes: fc.constantFrom(7, undefined) });

test('a damaged file gives rows, or an error that names it', async () => {
  const edits = fc.array(edit, { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(
    fc.constantFrom(...SAMPLES),
    edits,
    options,
    sizes,
    async ([sample, needed], edits, chosen, scan) => {
      const damaged = [...sample];
      for (const { at, cut, added } of edits) damaged.splice(at % (damaged.length + 1), cut, ...added);
      await readCsv(Buffer.from(damaged), { ...chosen, ...needed }, scan).catch((error) => {
        expect(error.message).toMatch(/^\[(FAILED_READ_FILE|MALFORMED_RECORD_IN_PARSING)\..*\d\.csv/s);
      });
    },
  );
  await fc.assert(property, { numRuns: 400 });
});
