import type { Format } from '../../config/formats.js';

/** Lower case: `utf-8`, `utf-16le`, `iso-8859-1`, `shift_jis`. Plain `utf-16` and `utf-32` follow their byte order mark. */
export type Encoding = string;

export const UTF_8: Encoding = 'utf-8';

/** `TextDecoder` lacks these or, as browsers do, takes them for others. The keys have no punctuation. */
const OWN_NAMES = new Map([
  ['utf8', UTF_8],
  ['utf8sig', UTF_8],
  ['utf16', 'utf-16'],
  ['utf16le', 'utf-16le'],
  ['utf16be', 'utf-16be'],
  ['utf32', 'utf-32'],
  ['utf32le', 'utf-32le'],
  ['utf32be', 'utf-32be'],
  ['iso88591', 'iso-8859-1'],
  ['latin1', 'iso-8859-1'],
  ['ascii', 'us-ascii'],
  ['usascii', 'us-ascii'],
  ['cp932', 'shift_jis'],
  ['cp936', 'gbk'],
  ['cp949', 'euc-kr'],
]);

function encodingNamed(name: string): Encoding | undefined {
  try {
    return OWN_NAMES.get(name.toLowerCase().replace(/[-_ ]/g, '')) ?? new TextDecoder(name).encoding;
  } catch {
    return undefined;
  }
}

/** For the options `encoding` and `charset`. */
export const encodingFormat: Format<Encoding> = {
  expected: 'the name of an encoding, such as UTF-8, UTF-16LE, ISO-8859-1 or windows-1252',
  parse: encodingNamed,
};

/** UTF-32LE comes first, since its mark starts with that of UTF-16LE. */
const MARKS: readonly (readonly [Encoding, readonly number[]])[] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
  [UTF_8, [0xef, 0xbb, 0xbf]],
];

/** The encoding whose byte order mark the bytes start with. */
export function markedEncoding(head: Uint8Array): Encoding | undefined {
  return MARKS.find(([, mark]) => mark.every((byte, i) => head[i] === byte))?.[0];
}
