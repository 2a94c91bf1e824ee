import { isUtf8 } from 'node:buffer';
import { type Encoding, markedEncoding, UTF_8 } from './encodings.js';

/** Enough to tell UTF-16 by its zero bytes. */
const WIDE_SAMPLE_BYTES = 4096;

/** Digits, separators and line ends are ASCII in every language, so at least this share of wide units has a zero. */
const LEAST_ASCII_SHARE = 0.1;

/** Western words have few accented letters in a row, while other scripts have nothing else. */
const LONGEST_WESTERN_RUN = 3;
const MOST_FOREIGN_SHARE = 0.3;

function wideEncoding(head: Uint8Array): Encoding | undefined {
  const length = Math.min(head.length, WIDE_SAMPLE_BYTES);
  const zeros = [0, 0, 0, 0];
  for (let i = 0; i < length; i++) if (head[i] === 0) zeros[i % 4]++;
  if (length < 4 || zeros.every((count) => count >= length >> 2)) return undefined;
  if (zeros[3] === length >> 2 && zeros[2] > length / 8 && zeros[0] < length / 8) return 'utf-32le';
  if (zeros[0] >= length >> 2 && zeros[1] > length / 8 && zeros[3] < length / 8) return 'utf-32be';
  const [even, odd] = [zeros[0] + zeros[2], zeros[1] + zeros[3]];
  if (Math.max(even, odd) < Math.max(2, (length / 2) * LEAST_ASCII_SHARE)) return undefined;
  return odd > even * 4 ? 'utf-16le' : even > odd * 4 ? 'utf-16be' : undefined;
}

/** The bytes without a character that their end may have cut. */
export function wholeCharacters(head: Uint8Array): Uint8Array {
  let end = head.length;
  while (end > head.length - 3 && end > 0 && (head[end - 1] & 0xc0) === 0x80) end--;
  return end > 0 && head[end - 1] >= 0xc0 ? head.subarray(0, end - 1) : head;
}

function looksWestern(head: Uint8Array): boolean {
  const text = Buffer.from(head.buffer, head.byteOffset, head.length).toString('latin1');
  // The five bytes that windows-1252 leaves unassigned, and characters of UTF-8 in a file that is only damaged.
  if (/[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]/.test(text)) return false;
  // Between small letters these signs are the accented letters of DOS, the Macintosh or Central Europe.
  if (/[a-z][\x82-\x84\x86-\x8c\x8e\x9f\xa1-\xa5\xb3\xb9\xbf][a-z]/.test(text)) return false;
  const runs = text.match(/[\x80-\xff]+/g) ?? [];
  const size = (some: string[]): number => some.reduce((sum, run) => sum + run.length, 0);
  return size(runs.filter((run) => run.length > LONGEST_WESTERN_RUN)) <= size(runs) * MOST_FOREIGN_SHARE;
}

/**
 * The encoding of a file that starts with `head`: a Unicode one or windows-1252. Undefined for a code page that only its
 * user can name. Pass as much as is at hand, since a file is UTF-8 until a byte says otherwise.
 */
export function detectEncoding(head: Uint8Array, isWholeFile = false): Encoding | undefined {
  const unicode = markedEncoding(head) ?? wideEncoding(head);
  if (unicode) return unicode;
  if (isUtf8(isWholeFile ? head : wholeCharacters(head))) return UTF_8;
  return looksWestern(head) ? 'windows-1252' : undefined;
}
