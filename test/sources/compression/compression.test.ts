import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SparkError } from '../../../src/errors/spark-error.js';
import { loadCompression } from '../../../src/sources/compression/compressions.js';
import { decodedInput } from '../../../src/sources/compression/decoded-input.js';

function inputOf(bytes, compression) {
  const stored = { path: 'file', size: bytes.length, read: (target, at) => bytes.copy(target, 0, at), close() {} };
  return decodedInput(stored, () => compression.decompress(stored));
}

function compress(compression, pieces) {
  const written = [];
  const compressor = compression.compress({ write: (bytes) => written.push(Buffer.from(bytes)) });
  for (const piece of pieces) compressor.write(piece);
  compressor.finish();
  return Buffer.concat(written);
}

function readAll(input) {
  const parts = [];
  for (let at = 0; at < input.size; at += 100_000) {
    const part = Buffer.alloc(100_000);
    parts.push(part.subarray(0, input.read(part, at)));
  }
  input.close();
  return Buffer.concat(parts);
}

const piece = fc
  .tuple(fc.uint8Array({ minLength: 1, maxLength: 20 }), fc.nat(600))
  .map(([pattern, length]) => Buffer.alloc(length, pattern));
const LINES = Buffer.from(Array.from({ length: 50_000 }, (_, i) => `${(i * i) % 9973},line ${i}\n`).join(''));

describe.each(['gzip', 'deflate', 'bzip2', 'snappy', 'lz4', 'zstd'])('%s', async (name) => {
  const compression = await loadCompression(name);

  test('gives back what it was given, also from files that were joined', () => {
    const property = fc.property(fc.array(piece, { maxLength: 5 }), (pieces) => {
      const once = compress(compression, pieces);
      expect(
        readAll(inputOf(Buffer.concat([once, once]), compression)).equals(Buffer.concat([...pieces, ...pieces])),
      ).toBe(true);
    });
    fc.assert(property, { numRuns: 40 });
  });

  test('can be read from any place', () => {
    const input = inputOf(compress(compression, [LINES]), compression);
    for (const at of [0, 400_000, 400_010, 7, LINES.length - 5, LINES.length + 5]) {
      const target = Buffer.alloc(300_000);
      expect(target.subarray(0, input.read(target, at)).equals(LINES.subarray(at, at + 300_000))).toBe(true);
    }
    expect(input.size).toBe(LINES.length);
  });

  const sound = compress(compression, [LINES.subarray(0, 3000)]);

  test('refuses a file that is cut short', () => {
    for (let length = 1; length < sound.length; length += length < 30 || length > sound.length - 50 ? 1 : 37) {
      expect(() => readAll(inputOf(sound.subarray(0, length), compression)), `at ${length}`).toThrow(SparkError);
    }
  });

  test('meets damage with an error that names the file, if with any', () => {
    const property = fc.property(fc.nat(sound.length - 1), fc.integer({ min: 1, max: 255 }), (at, flip) => {
      const damaged = Buffer.from(sound);
      damaged[at] ^= flip;
      try {
        readAll(inputOf(damaged, compression));
      } catch (error) {
        expect(error).toMatchObject({ messageParameters: { path: 'file' } });
      }
    });
    fc.assert(property, { numRuns: 150 });
  });
});
