import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  detectEncoding,
  encoderFromUtf8,
  encodingFormat,
  Utf8Transcoder,
} from '../../../src/sources/text-encoding/index.js';

const encode = (text: string, encoding: string) => Buffer.from(encoderFromUtf8(encoding)(Buffer.from(text)));

function decode(bytes: Buffer, encoding: string, step: number) {
  const transcoder = new Utf8Transcoder(encoding);
  const pieces = [];
  for (let i = 0; i < bytes.length; i += step) pieces.push(transcoder.push(bytes.subarray(i, i + step)));
  return Buffer.concat([...pieces, transcoder.end()]).toString();
}

test('Unicode survives any cut into chunks', () => {
  const encodings = fc.constantFrom('utf-8', 'utf-16', 'utf-16le', 'utf-16be', 'utf-32', 'utf-32le');
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), encodings, fc.integer({ min: 1, max: 9 }), (text, encoding, step) => {
      expect(decode(encode(`a${text}`, encoding), encoding, step)).toBe(`a${text}`);
    }),
  );
});

test.each([
  ['cp1252', '€é', '80e9'],
  ['ISO-8859-1', '\x80é', '80e9'],
  ['Shift_JIS', 'a日本', '6193fa967b'],
  ['UTF-16', 'a', 'feff0061'],
])('%s is read and written', (name, text, hex) => {
  const encoding = encodingFormat.parse(name)!;
  expect(encode(text, encoding).toString('hex')).toBe(hex);
  expect(decode(Buffer.from(hex, 'hex'), encoding, 1)).toBe(text);
});

test('a character that the encoding lacks is an error', () => {
  expect(() => encode('é', 'us-ascii')).toThrow('UNMAPPABLE_CHARACTER');
  expect(encodingFormat.parse('klingon')).toBeUndefined();
});

test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be', 'windows-1252'])('%s is detected', (encoding) => {
  const text = 'name,price\nCafé Größe,5 €\n';
  expect(detectEncoding(encode(text, encoding))).toBe(encoding);
  if (encoding.startsWith('utf')) expect(detectEncoding(encode(`\ufeff${text}`, encoding))).toBe(encoding);
});

test('other code pages are not guessed, and a cut character is no fault', () => {
  expect(detectEncoding(encode('город\nМосква\n', 'windows-1251'))).toBeUndefined();
  expect(detectEncoding(Buffer.from('a€').subarray(0, 3))).toBe('utf-8');
  expect(detectEncoding(encode('café', 'windows-1252'), true)).toBe('windows-1252');
});
