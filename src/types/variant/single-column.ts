import { sparkError } from '../../errors/spark-error.js';
import { type DataType, structField, structType, type StructType, VARIANT } from '../data-type.js';
import { quoteType } from '../type-names.js';

/** The schema under the option `singleVariantColumn`, or undefined without it. One that is `given` must agree. */
export function singleVariantSchema(
  name: string | undefined,
  given: DataType | undefined,
  corruptRecordName: string,
): StructType | undefined {
  if (name === undefined) return undefined;
  if (!given) return structType([structField(name, VARIANT)]);
  if (given.kind === 'struct') {
    const fields = given.fields.filter((field) => field.name !== corruptRecordName);
    if (fields.length === 1 && fields[0].name === name && fields[0].dataType.kind === 'variant') return given;
  }
  throw sparkError('INVALID_SINGLE_VARIANT_COLUMN', { schema: quoteType(given) });
}
