// The wasm library that pages use knows only whole frames, so files are read by one that streams.
import { Decompress } from 'fzstd';
import { loadZstdLibrary } from '../codecs/zstd.js';
import type { InputFile } from '../files.js';
import { inBlocks } from './blocks.js';
import type { Compression } from './compressions.js';
import { chunksOf } from './decoded-input.js';

/** All that a step holds comes out at once, and a byte can stand for 32 KiB. */
const STEP_BYTES = 2048;
const FRAME_BYTES = 2 ** 22;
const LEVEL = 3;
/** The library cannot reach further back. */
const MAX_WINDOW_BITS = 25;

function* decompress(input: InputFile): Generator<Uint8Array> {
  if (input.size === 0) return;
  refuseLongWindow(input);
  const pieces: Uint8Array[] = [];
  const stream = new Decompress((piece) => void pieces.push(piece));
  for (const chunk of chunksOf(input)) {
    // The library keeps what it is given until it has a whole block.
    const copy = new Uint8Array(chunk);
    for (let at = 0; at < copy.length; at += STEP_BYTES) {
      stream.push(copy.subarray(at, at + STEP_BYTES));
      yield* pieces.splice(0);
    }
  }
  stream.push(new Uint8Array(0), true);
  yield* pieces;
}

/** A frame starts with its magic number, its flags, and then its window's size unless the flags say "one segment". */
function refuseLongWindow(input: InputFile): void {
  const start = Buffer.alloc(6);
  input.read(start, 0);
  const hasWindow = start.readUInt32LE() === 0xfd2fb528 && (start[4] & 0x20) === 0;
  if (hasWindow && 10 + (start[5] >> 3) > MAX_WINDOW_BITS) {
    throw new Error(`its window is larger than ${2 ** (MAX_WINDOW_BITS - 20)} MiB; compress it without --long`);
  }
}

export async function loadZstdFiles(): Promise<Compression> {
  const { compress } = await loadZstdLibrary();
  return { decompress, compress: (output) => inBlocks(FRAME_BYTES, (block) => output.write(compress(block, LEVEL))) };
}
