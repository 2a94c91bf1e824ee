import type { Compressor } from './compressions.js';

/** A compressor that hands on its input in blocks of this size. The last may be shorter, or the only one empty. */
export function inBlocks(blockBytes: number, writeBlock: (block: Buffer) => void): Compressor {
  const block = Buffer.allocUnsafe(blockBytes);
  let filled = 0;
  return {
    write(bytes) {
      for (let done = 0; done < bytes.length;) {
        if (filled === blockBytes) {
          writeBlock(block);
          filled = 0;
        }
        const piece = bytes.subarray(done, done + blockBytes - filled);
        block.fill(piece, filled, filled + piece.length);
        filled += piece.length;
        done += piece.length;
      }
    },
    finish: () => writeBlock(block.subarray(0, filled)),
  };
}
