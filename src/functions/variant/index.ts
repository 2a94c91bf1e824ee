import { editing } from './editing.js';
import { reading } from './reading.js';
import { schemas } from './schemas.js';

export const variantFunctions = [...reading, ...editing, ...schemas] as const;
