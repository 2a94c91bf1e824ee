import { conversion } from './conversion.js';
import { xpathFunctions } from './xpath.js';

export const xmlFunctions = [...conversion, ...xpathFunctions] as const;
