import { type SparkError, sparkError, unsupported } from '../../errors/spark-error.js';

/** How much of a file's start tells what it is. */
export const SIGNATURE_BYTES = 1024;

// The patterns are over the bytes read as Latin-1.
/* eslint-disable no-control-regex */
const COMPRESSIONS = {
  gzip: /^\x1f\x8b/,
  zstd: /^\x28\xb5\x2f\xfd/,
  bzip2: /^BZh[1-9]1AY&SY/,
  xz: /^\xfd7zXZ\0/,
  lz4: /^\x04\x22\x4d\x18/,
};

const ENCODINGS = {
  'UTF-32': /^(?:\xff\xfe\0\0|\0\0\xfe\xff|(?:[\t-~]\0\0\0){2}|(?:\0\0\0[\t-~]){2})/,
  'UTF-16': /^(?:\xff\xfe|\xfe\xff|(?:[\t-~]\0){4}|(?:\0[\t-~]){4})/,
};

const OTHER_FORMATS = [
  { signature: /^PAR1\x15/, kind: 'a Parquet file', remedy: 'Read it with the format "parquet"' },
  { signature: /^PK\x03\x04/, kind: 'a zip archive or an Excel workbook', remedy: 'Unpack it, or save it as CSV' },
  { signature: /^\xd0\xcf\x11\xe0/, kind: 'an Excel workbook', remedy: 'Save it as CSV' },
];
/* eslint-enable no-control-regex */

/** The error for a file whose first bytes show that it is not UTF-8 text. */
export function refusalOf(path: string, start: Buffer, expectsNul: boolean): SparkError | undefined {
  const bytes = start.toString('latin1');
  const match = (signatures: Record<string, RegExp>): string | undefined =>
    Object.keys(signatures).find((name) => signatures[name].test(bytes));

  const compression = match(COMPRESSIONS);
  if (compression)
    return sparkError('FAILED_READ_FILE.NOT_TEXT', {
      path,
      kind: `${compression} data`,
      remedy: 'Give it the extension of its compression, set the option "compression", or unpack it',
    });
  const format = OTHER_FORMATS.find(({ signature }) => signature.test(bytes));
  if (format) return sparkError('FAILED_READ_FILE.NOT_TEXT', { path, kind: format.kind, remedy: format.remedy });
  if (expectsNul) return undefined;
  const encoding = match(ENCODINGS);
  if (encoding) return unsupported(`CSV files in the encoding ${encoding} (${path}; save it as UTF-8)`);
  if (!bytes.includes('\0')) return undefined;
  const parameters = { path, kind: 'a binary file, with NUL bytes', remedy: 'Check the path and the format' };
  return sparkError('FAILED_READ_FILE.NOT_TEXT', parameters);
}
