import { sparkError } from '../../errors/spark-error.js';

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

const OTHER_FORMATS = [
  { signature: /^PAR1\x15/, kind: 'a Parquet file', remedy: 'Read it with the format "parquet"' },
  { signature: /^PK\x03\x04/, kind: 'a zip archive or an Excel workbook', remedy: 'Unpack it, or save it as CSV' },
  { signature: /^\xd0\xcf\x11\xe0/, kind: 'an Excel workbook', remedy: 'Save it as CSV' },
];
const CONTROL_CHARACTERS = /[\0-\x08\x0e-\x1a]/g;
/* eslint-enable no-control-regex */

/** Exports of fixed width leave a NUL here and there. Other data has more control characters than this. */
const MOST_CONTROL_SHARE = 0.05;

/** `head` is the start of the file as it is stored. */
export function refuseOtherFormat(path: string, head: Buffer): void {
  const bytes = head.toString('latin1', 0, SIGNATURE_BYTES);
  const compression = Object.entries(COMPRESSIONS).find(([, signature]) => signature.test(bytes))?.[0];
  if (compression) {
    const remedy = 'Give it the extension of its compression, set the option "compression", or unpack it';
    throw sparkError('FAILED_READ_FILE.NOT_TEXT', { path, kind: `${compression} data`, remedy });
  }
  const format = OTHER_FORMATS.find(({ signature }) => signature.test(bytes));
  if (format) throw sparkError('FAILED_READ_FILE.NOT_TEXT', { path, kind: format.kind, remedy: format.remedy });
}

/** `start` is the start of the file as UTF-8. */
export function refuseBinary(path: string, start: Buffer): void {
  if (!start.includes(0)) return;
  const controls = start.toString('latin1').match(CONTROL_CHARACTERS)!.length;
  if (controls <= Math.max(1, start.length * MOST_CONTROL_SHARE)) return;
  const remedy = 'Check the path, the format and the option "encoding"';
  throw sparkError('FAILED_READ_FILE.NOT_TEXT', { path, kind: 'a binary file, with NUL bytes', remedy });
}
