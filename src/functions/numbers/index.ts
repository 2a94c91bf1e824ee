import { casts } from '../casts/cast.js';
import { arithmetic } from './arithmetic.js';
import { bitFunctions } from './bits.js';
import { spreads } from './spread.js';
import { totals } from './totals.js';

export const numberFunctions = [...casts, ...arithmetic, ...bitFunctions, ...totals, ...spreads] as const;
