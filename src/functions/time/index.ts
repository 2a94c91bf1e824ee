import { timeBucket } from './buckets.js';
import { conversions } from './conversion.js';
import { current } from './current.js';
import { dates } from './dates.js';
import { epoch } from './epoch.js';
import { extraction } from './extract.js';
import { fields } from './fields.js';
import { formatting } from './formatting.js';
import { intervals } from './intervals.js';
import { making } from './making.js';
import { parsing } from './parsing.js';
import { scaling } from './scaling.js';
import { shifting } from './shifting.js';
import { timesOfDay } from './time-of-day.js';
import { truncation } from './truncation.js';
import { units } from './units.js';
import { fromWallClock } from './wall-clock.js';
import { timeWindows } from './windows.js';
import { zones } from './zones.js';

export const timeFunctions = [
  ...fields,
  ...extraction,
  ...dates,
  ...truncation,
  ...conversions,
  shifting,
  ...intervals,
  ...scaling,
  ...current,
  ...zones,
  ...epoch,
  ...formatting,
  parsing,
  ...making,
  ...units,
  fromWallClock,
  timeBucket,
  ...timeWindows,
  ...timesOfDay,
] as const;
