import { kernelCodec } from './codec.js';

/** A bare LZO1X block. */
export const lzo = kernelCodec('LZO', 'decompressLzo');
