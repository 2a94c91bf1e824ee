// What all formats do with the schemas of files.
import { sparkError } from '../errors/spark-error.js';
import * as T from '../types/data-type.js';
import { quoteName, quoteType, sameType } from '../types/type-names.js';

export { asNullable } from '../types/nullability.js';

export function nameKey(name: string, caseSensitive: boolean): string {
  return caseSensitive ? name : name.toLowerCase();
}

export function refuseDuplicates(names: readonly string[], caseSensitive: boolean): void {
  const seen = new Set<string>();
  for (const name of names) {
    const key = nameKey(name, caseSensitive);
    if (seen.has(key)) throw sparkError('COLUMN_ALREADY_EXISTS', { columnName: quoteName(name) });
    seen.add(key);
  }
}

/** In every struct of the type. */
export function refuseNestedDuplicates(type: T.DataType, caseSensitive: boolean): void {
  if (type.kind === 'struct')
    refuseDuplicates(
      type.fields.map(({ name }) => name),
      caseSensitive,
    );
  for (const child of T.childTypes(type)) refuseNestedDuplicates(child, caseSensitive);
}

export function positionOfColumn(column: string, schema: T.StructType, caseSensitive: boolean): number {
  const key = nameKey(column, caseSensitive);
  const position = schema.fields.findIndex(({ name }) => nameKey(name, caseSensitive) === key);
  if (position >= 0) return position;
  const columns = schema.fields.map(({ name }) => quoteName(name)).join(', ');
  throw sparkError('LAYOUT_COLUMN_NOT_FOUND', { column: quoteName(column), columns });
}

/** Refuses a column that is, or has inside it, a type that fails the test. */
export function requireTypes(format: string, { fields }: T.StructType, holds: (type: T.DataType) => boolean): void {
  const field = fields.find(({ dataType }) => T.containsType(dataType, (type) => !holds(type)));
  if (!field) return;
  const parameters = { format, columnName: quoteName(field.name), columnType: quoteType(field.dataType) };
  throw sparkError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', parameters);
}

/** For the option `mergeSchema`: the fields of all the files, in the order in which they first appear. */
export function mergeSchemas(
  files: readonly { readonly path: string; readonly schema: T.StructType }[],
  caseSensitive: boolean,
): T.StructType {
  function merge(left: T.DataType, right: T.DataType, column: readonly string[], path: string): T.DataType {
    const inner = (a: T.DataType, b: T.DataType): T.DataType => merge(a, b, column, path);
    if (left.kind === 'struct' && right.kind === 'struct') {
      const fields = new Map(left.fields.map((field) => [nameKey(field.name, caseSensitive), field]));
      for (const field of right.fields) {
        const key = nameKey(field.name, caseSensitive);
        const known = fields.get(key);
        const dataType = known && merge(known.dataType, field.dataType, [...column, known.name], path);
        fields.set(key, dataType ? { ...known, dataType } : field);
      }
      return T.structType([...fields.values()]);
    }
    if (left.kind === 'array' && right.kind === 'array') return T.arrayType(inner(left.elementType, right.elementType));
    if (left.kind === 'map' && right.kind === 'map') {
      return T.mapType(inner(left.keyType, right.keyType), inner(left.valueType, right.valueType));
    }
    if (left.kind === 'decimal' && right.kind === 'decimal' && left.scale === right.scale) {
      return left.precision < right.precision ? right : left;
    }
    if (left.kind === 'null') return right;
    if (right.kind === 'null' || sameType(left, right)) return left;
    const parameters = { column: quoteName(column), left: quoteType(left), right: quoteType(right), path };
    throw sparkError('CANNOT_MERGE_SCHEMAS', parameters);
  }
  return files.reduce((merged, { path, schema }) => merge(merged, schema, [], path) as T.StructType, T.structType([]));
}
