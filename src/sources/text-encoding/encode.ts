import { sparkError, unsupported } from '../../errors/spark-error.js';
import { Utf8Transcoder } from './decode.js';
import { type Encoding, UTF_8 } from './encodings.js';

const TWO_BYTE_ENCODINGS = /^(?:shift_jis|euc-|gb|big5)/;

function encodeUtf32(text: string): Buffer {
  return Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)!).buffer);
}

/** Node only decodes code pages, so the table is made by decoding every sequence of one byte or two. */
function codePageEncoder(encoding: Encoding): (text: string) => Buffer {
  if (encoding === 'iso-2022-jp') throw unsupported(`writing ${encoding}`);
  const codes = new Map<string, number>();
  const count = TWO_BYTE_ENCODINGS.test(encoding) ? 0x10000 : 0x100;
  for (let code = 0; code < count; code = code === 0xff ? 0x8100 : code + 1) {
    const bytes = Uint8Array.from(code > 0xff ? [code >> 8, code & 0xff] : [code]);
    const character = new Utf8Transcoder(encoding).push(bytes, true).toString();
    if (character !== '\ufffd' && !codes.has(character)) codes.set(character, code);
  }
  return (text) => {
    const bytes = Buffer.allocUnsafe(text.length * 2);
    let length = 0;
    for (const character of text) {
      const code = codes.get(character);
      if (code === undefined) throw sparkError('UNMAPPABLE_CHARACTER', { character, encoding });
      if (code > 0xff) bytes[length++] = code >> 8;
      bytes[length++] = code;
    }
    return bytes.subarray(0, length);
  };
}

const codePageEncoders = new Map<Encoding, (text: string) => Buffer>();

function textEncoder(encoding: Encoding): (text: string) => Buffer {
  if (encoding === 'utf-16le') return (text) => Buffer.from(text, 'utf16le');
  if (encoding.startsWith('utf-16')) return (text) => Buffer.from(text, 'utf16le').swap16();
  if (encoding === 'utf-32le') return encodeUtf32;
  if (encoding.startsWith('utf-32')) return (text) => encodeUtf32(text).swap32();
  if (!codePageEncoders.has(encoding)) codePageEncoders.set(encoding, codePageEncoder(encoding));
  return codePageEncoders.get(encoding)!;
}

/** Turns one file's UTF-8 into an encoding, in chunks of whole characters. As in Java, plain UTF-16 starts with a mark. */
export function encoderFromUtf8(encoding: Encoding): (chunk: Uint8Array) => Uint8Array {
  if (encoding === UTF_8) return (chunk) => chunk;
  const encode = textEncoder(encoding);
  let mark = encoding === 'utf-16' ? '\ufeff' : '';
  return (chunk) => {
    const text = mark + Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString();
    mark = '';
    return encode(text);
  };
}
