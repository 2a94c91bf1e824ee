// What `spark.catalog` lists, with the fields that Spark gives.
import { type CatalogRelation, isTemporary, namespaceOf, SESSION } from '../catalog/catalog.js';
import { CATALOG_NAME, type QualifiedName } from '../catalog/metastore.js';

interface Entry {
  readonly name: string;
  /** `null` for what is temporary or built in. */
  readonly catalog: string | null;
  readonly description: string | null;
}

/** One entry of `listDatabases`. */
export interface DatabaseDescription extends Entry {
  readonly locationUri: string;
}

/** One entry of `listTables`. */
export interface TableDescription extends Entry {
  readonly namespace: readonly string[];
  readonly tableType: 'MANAGED' | 'EXTERNAL' | 'VIEW' | 'TEMPORARY';
  readonly isTemporary: boolean;
}

/** One entry of `listFunctions`. As in Spark, built-in functions count as temporary. */
export interface FunctionDescription extends Entry {
  readonly namespace: readonly string[];
  readonly isTemporary: boolean;
}

/** One entry of `listColumns`. */
export interface ColumnDescription {
  readonly name: string;
  readonly description: string | null;
  readonly dataType: string;
  readonly nullable: boolean;
  readonly isPartition: boolean;
  readonly isBucket: boolean;
}

export function describeEntry(place: QualifiedName, description: string | undefined): FunctionDescription {
  return {
    name: place.name,
    catalog: isTemporary(place) ? null : CATALOG_NAME,
    namespace: place.database === SESSION ? [] : namespaceOf(place).slice(-1),
    description: description ?? null,
    isTemporary: isTemporary(place),
  };
}

export function describeRelation(relation: CatalogRelation): TableDescription {
  const lasting = relation.kind !== 'table' ? 'VIEW' : relation.isManaged ? 'MANAGED' : 'EXTERNAL';
  return {
    ...describeEntry(relation, relation.properties.comment),
    tableType: isTemporary(relation) ? 'TEMPORARY' : lasting,
  };
}
