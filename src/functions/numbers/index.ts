import { casts } from '../casts/cast.js';
import { arithmetic } from './arithmetic.js';
import { bitFunctions } from './bits.js';
import { mathFunctions } from './math.js';
import { roundings } from './rounding.js';
import { spreads } from './spread.js';
import { totals } from './totals.js';

export const numberFunctions = [
  ...casts,
  ...arithmetic,
  ...bitFunctions,
  ...roundings,
  ...mathFunctions,
  ...totals,
  ...spreads,
] as const;
