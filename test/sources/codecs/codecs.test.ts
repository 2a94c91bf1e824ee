import { brotliCompressSync, gzipSync } from 'node:zlib';
import { compress } from '@bokuweb/zstd-wasm';
import fc from 'fast-check';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { describe, expect, test } from 'vitest';
import { CODEC_SLACK_BYTES } from '../../../src/sources/codecs/codec-layout.js';
import { hadoopLz4, lz4 } from '../../../src/sources/codecs/lz4.js';
import { snappy } from '../../../src/sources/codecs/snappy.js';
import { brotli, gzip } from '../../../src/sources/codecs/zlib.js';
import { loadZstd } from '../../../src/sources/codecs/zstd.js';
import { withWorkspace } from '../../support/workspace.js';

const zstd = await loadZstd();
const GUARD = Buffer.alloc(512, 0xa5);

/** Undefined if the codec refuses. Either way, it must keep to its target and the slack. */
function decompress(codec, compressed, bytes) {
  return withWorkspace(({ arena, heap }) => {
    const source = { address: arena.store(Uint8Array.from(compressed)), bytes: compressed.length };
    const before = arena.allocateFilled(bytes + CODEC_SLACK_BYTES + 2 * GUARD.length, GUARD[0]);
    const address = before + GUARD.length;
    const isSound = codec.decompress({ address, bytes }, source, heap);
    for (const guard of [before, address + bytes + CODEC_SLACK_BYTES])
      expect(GUARD.equals(heap.slice(guard, GUARD.length))).toBe(true);
    return isSound ? Buffer.from(heap.read(address, bytes)).toString('hex') : undefined;
  });
}

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const littleEndian = (value, bytes) => Array.from({ length: bytes }, (_, i) => (value >>> (8 * i)) & 255);
const varint = (value) => (value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)]);

/** Literals, each followed by a copy, and the bytes that they stand for. */
const programs = fc
  .array(
    fc.oneof(
      fc.record({
        literal: fc.oneof(
          fc.uint8Array({ minLength: 1, maxLength: 20 }),
          fc.uint8Array({ minLength: 1, maxLength: 300, size: 'max' }),
        ),
        reach: fc.oneof(fc.nat(20), fc.nat(3000)),
        length: fc.oneof(fc.integer({ min: 4, max: 18 }), fc.integer({ min: 4, max: 64 })),
        form: fc.nat(3),
      }),
      fc.nat(255).map((byte) => ({ literal: [byte], reach: 7, length: 7, form: 0 })),
    ),
    { minLength: 1, maxLength: 40, size: 'max' },
  )
  .map((steps) => {
    const plain = [];
    const placed = steps.map((step) => {
      plain.push(...step.literal);
      const offset = 1 + (step.reach % plain.length);
      for (let i = 0; i < step.length; i++) plain.push(plain.at(-offset));
      return { ...step, offset };
    });
    return { steps: placed, plain };
  });

function encodeSnappy({ steps, plain }) {
  const elements = steps.flatMap(({ literal, offset, length, form }) => {
    const lengthBytes = literal.length > 60 ? Math.max(2, form + 1) : form === 3 ? 1 : 0;
    const header = lengthBytes
      ? [(59 + lengthBytes) << 2, ...littleEndian(literal.length - 1, lengthBytes)]
      : [(literal.length - 1) << 2];
    const copy =
      form < 2 && length < 12 && offset < 2048
        ? [((offset >> 8) << 5) | ((length - 4) << 2) | 1, offset & 255]
        : [((length - 1) << 2) | (form === 3 ? 3 : 2), ...littleEndian(offset, form === 3 ? 4 : 2)];
    return [...header, ...literal, ...copy];
  });
  return [...varint(plain.length), ...elements];
}

function encodeLz4({ steps }) {
  const more = (length) =>
    length < 15 ? [] : [...Array(Math.floor((length - 15) / 255)).fill(255), (length - 15) % 255];
  const sequences = steps.flatMap(({ literal, offset, length }) => [
    (Math.min(literal.length, 15) << 4) | Math.min(length - 4, 15),
    ...more(literal.length),
    ...literal,
    ...littleEndian(offset, 2),
    ...more(length - 4),
  ]);
  return [...sequences, 0];
}

function encodeHadoopLz4(program) {
  const block = encodeLz4(program);
  return [...littleEndian(program.plain.length, 4).reverse(), ...littleEndian(block.length, 4).reverse(), ...block];
}

describe.each([
  ['Snappy, every form', snappy, encodeSnappy],
  ['Snappy, by a compressor', snappy, ({ plain }) => snappyCompress(Uint8Array.from(plain))],
  ['LZ4', lz4, encodeLz4],
  ['LZ4 in frames', hadoopLz4, encodeHadoopLz4],
  ['LZ4 without its frames', hadoopLz4, encodeLz4],
  ['gzip', gzip, ({ plain }) => gzipSync(Uint8Array.from(plain))],
  ['Brotli', brotli, ({ plain }) => brotliCompressSync(Uint8Array.from(plain), { params: { 1: 1 } })],
  ['Zstandard', zstd, ({ plain }) => compress(Uint8Array.from(plain))],
])('%s', (_, codec, encode) => {
  test('gives the bytes back, and refuses another size or a cut', () => {
    const property = fc.property(programs, (program) => {
      const [compressed, { plain }] = [encode(program), program];
      expect(decompress(codec, compressed, plain.length)).toBe(hex(plain));
      expect(decompress(codec, compressed, plain.length - 1)).toBeUndefined();
      expect(decompress(codec, compressed, plain.length + 1)).toBeUndefined();
      expect(decompress(codec, compressed.slice(0, -1), plain.length)).toBeUndefined();
    });
    fc.assert(property, { numRuns: 60 });
  });

  test('stays inside its buffers on damaged data', () => {
    const property = fc.property(
      programs,
      fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1 }),
      (program, edits) => {
        const compressed = Uint8Array.from(encode(program));
        for (const [place, byte] of edits) {
          compressed[place % compressed.length] = byte;
          decompress(codec, compressed, program.plain.length);
        }
      },
    );
    fc.assert(property, { numRuns: 40 });
  });
});

test('Snappy decodes ascending 64-bit integers', () => {
  const plain = new Uint8Array(
    BigInt64Array.from({ length: 5000 }, (_, i) => 0x1234_5678_9abcn + BigInt(i * 3)).buffer,
  );
  expect(decompress(snappy, snappyCompress(plain), plain.length)).toBe(hex(plain));
});

test('Zstandard takes several frames', () => {
  const frames = Buffer.concat([compress(Buffer.from('ab')), compress(Buffer.from('cd'))]);
  expect(decompress(zstd, frames, 4)).toBe(hex('abcd'));
});
