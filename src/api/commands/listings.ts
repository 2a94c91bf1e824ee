// The answers of `spark.catalog`.
import { SESSION } from '../../catalog/catalog.js';
import { CATALOG_NAME, type DatabaseRecord } from '../../catalog/metastore.js';
import type { Name } from '../../plan/commands.js';
import { declaredString } from '../../types/bounded-strings.js';
import {
  type ColumnDescription,
  type DatabaseDescription,
  describeEntry,
  type FunctionDescription,
} from '../catalog-entries.js';
import type { CommandContext } from './context.js';
import { currentColumns, formatLocation } from './details.js';
import type { ListedFunction } from './functions.js';

export { findAnyFunction, listFunctions, requireAnyFunction } from './functions.js';
export { matcherOf } from './patterns.js';
export { listDatabases, listRelations, partitionNames, propertiesOf } from './show.js';
export { createStatement } from './show-create.js';

export function databaseEntry({ name, location, properties }: DatabaseRecord): DatabaseDescription {
  return { name, catalog: CATALOG_NAME, description: properties.comment ?? '', locationUri: formatLocation(location) };
}

export function functionEntry({ name, description, record }: ListedFunction): FunctionDescription {
  return describeEntry(record ?? { database: SESSION, name }, description);
}

export async function columnEntries(context: CommandContext, table: Name): Promise<ColumnDescription[]> {
  const relation = await context.relation(table);
  const { partitionBy, bucketBy } =
    relation.kind === 'table' ? relation : { partitionBy: undefined, bucketBy: undefined };
  return (await currentColumns(context, relation)).map(({ name, comment, dataType, nullable }) => ({
    name,
    description: comment ?? null,
    dataType: declaredString(dataType),
    nullable,
    isPartition: partitionBy?.includes(name) ?? false,
    isBucket: bucketBy?.columns.includes(name) ?? false,
  }));
}
