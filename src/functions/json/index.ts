import { conversion } from './conversion.js';
import { inspection } from './inspection.js';

export const jsonFunctions = [...conversion, ...inspection] as const;
