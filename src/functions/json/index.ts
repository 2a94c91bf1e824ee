import { conversion } from './conversion.js';
import { inspection } from './inspection.js';
import { members } from './members.js';

export const jsonFunctions = [...conversion, ...inspection, members] as const;
