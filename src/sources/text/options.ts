import { someText } from '../../config/formats.js';
import { sparkError } from '../../errors/spark-error.js';
import type { StructType } from '../../types/data-type.js';
import type { Options } from '../options.js';
import { requireTypes } from '../schemas.js';

export function readLineSeparator(options: Options): string | undefined {
  return options.get('lineSep', someText);
}

export function requireOneString(schema: StructType): void {
  requireTypes('text', schema, ({ kind }) => kind === 'string');
  if (schema.fields.length !== 1) throw sparkError('TEXT_NEEDS_ONE_COLUMN', { columns: schema.fields.length });
}
