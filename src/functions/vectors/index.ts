import { measures } from './measures.js';
import { totals } from './totals.js';

export const vectorFunctions = [...measures, ...totals] as const;
