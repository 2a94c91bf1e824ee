import { conversions } from './conversion.js';
import { dates } from './dates.js';
import { extraction } from './extract.js';
import { fields } from './fields.js';
import { intervals } from './intervals.js';
import { scaling } from './scaling.js';
import { shifting } from './shifting.js';
import { truncation } from './truncation.js';

export const timeFunctions = [
  ...fields,
  ...extraction,
  ...dates,
  ...truncation,
  ...conversions,
  shifting,
  ...intervals,
  ...scaling,
] as const;
