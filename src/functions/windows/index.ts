import { counters } from './counters.js';
import { groupings } from './grouping.js';
import { offsets } from './offsets.js';
import { rankings } from './ranking.js';

export const windowFunctions = [...rankings, ...offsets, ...groupings, ...counters] as const;
