import { baseCodes } from './base-codes.js';
import { bitmaps } from './bitmaps.js';
import { charsets } from './charsets.js';
import { cryptography } from './cryptography.js';

export const binaryFunctions = [...baseCodes, ...charsets, ...cryptography, ...bitmaps] as const;
