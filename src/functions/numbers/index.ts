import { casts } from '../casts/cast.js';
import { arithmetic } from './arithmetic.js';
import { bases } from './bases.js';
import { bitFunctions } from './bits.js';
import { countingFunctions } from './counting.js';
import { mathFunctions } from './math.js';
import { numberPatterns } from './patterns.js';
import { randomFunctions } from './random.js';
import { roundings } from './rounding.js';
import { totals } from './totals.js';

export const numberFunctions = [
  ...casts,
  ...arithmetic,
  ...bitFunctions,
  ...roundings,
  ...mathFunctions,
  ...countingFunctions,
  ...bases,
  ...randomFunctions,
  ...numberPatterns,
  ...totals,
] as const;
