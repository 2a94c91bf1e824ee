import type { Compression } from '../compressions.js';
import { chunksOf } from '../decoded-input.js';
import { decodeBzip2 } from './decode.js';
import { encodeBzip2 } from './encode.js';

export const bzip2: Compression = { decompress: (input) => decodeBzip2(chunksOf(input)), compress: encodeBzip2 };
