import type { Origin } from '../errors/origin.js';
import { type SparkError, sparkError } from '../errors/spark-error.js';
import { nearestNames } from '../errors/suggestions.js';
import { quoteName } from '../types/type-names.js';
import { fullNameOf } from './catalog.js';
import { CATALOG_NAME, type QualifiedName } from './metastore.js';

export function quoteQualified({ database, name }: QualifiedName): string {
  return quoteName([CATALOG_NAME, database, name]);
}

export function databaseNotFound(name: string): SparkError {
  return sparkError('SCHEMA_NOT_FOUND', { schemaName: quoteName([CATALOG_NAME, name]) });
}

export function tableNotFound(name: readonly string[], known: readonly string[], origin?: Origin): SparkError {
  const nearest = nearestNames(name[name.length - 1], known).map(quoteName);
  const advice =
    nearest.length > 0
      ? `The nearest names are ${nearest.join(', ')}.`
      : 'Create a table or a view, or read a file with parquet.`path` or csv.`path`.';
  return sparkError('TABLE_OR_VIEW_NOT_FOUND', { relationName: quoteName(name), advice }, origin);
}

/** A temporary view has no catalog in its name. */
export function quoteRelation(relation: QualifiedName): string {
  return quoteName(fullNameOf(relation));
}
