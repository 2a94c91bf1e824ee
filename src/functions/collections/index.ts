import { access } from './access.js';
import { building } from './building.js';
import { generators } from './generators.js';
import { higherOrder } from './higher-order.js';
import { maps } from './maps.js';
import { ordering } from './ordering.js';
import { sequence } from './sequence.js';
import { sets } from './sets.js';
import { structUpdate } from './struct-updates.js';
import { textToMap } from './text-to-map.js';

export const collectionFunctions = [
  ...generators,
  ...access,
  ...building,
  sequence,
  ...sets,
  ...ordering,
  ...maps,
  textToMap,
  structUpdate,
  ...higherOrder,
] as const;
