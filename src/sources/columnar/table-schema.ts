import { sparkError } from '../../errors/spark-error.js';
import type { StructType } from '../../types/data-type.js';
import type { OpenRequest } from '../file-format.js';
import type { FileStatus } from '../files.js';
import { mergeSchemas } from '../schemas.js';

/** The user's schema, else that of all the files if it `merges`, else that of the first by path, as in Spark. */
export function tableSchema<Footer extends { readonly file: FileStatus }>(
  format: string,
  { schema, place, settings }: OpenRequest,
  footers: readonly Footer[],
  merges: boolean,
  schemaOf: (footer: Footer) => StructType,
): StructType {
  if (schema) return schema;
  if (footers.length === 0) throw sparkError('UNABLE_TO_INFER_SCHEMA', { format, path: place });
  const sorted = footers.toSorted((left, right) => (left.file.path < right.file.path ? -1 : 1));
  if (!merges) return schemaOf(sorted[0]);
  const schemas = sorted.map((footer) => ({ path: footer.file.path, schema: schemaOf(footer) }));
  return mergeSchemas(schemas, settings.caseSensitive);
}
