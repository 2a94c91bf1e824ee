// A bucketed table has each row in a file whose name ends in the hash of the row's bucket columns.
import { vectorOf } from '../../columns/values.js';
import { sparkError } from '../../errors/spark-error.js';
import { hashBuckets } from '../../functions/general/hashing.js';
import { withLocalWorkspace } from '../../memory/local-workspace.js';
import type { Bucketing, SourceFilter } from '../../plan/table.js';
import type { StructType } from '../../types/data-type.js';
import type { Value } from '../../types/value.js';
import { nameOf } from '../file-system/paths.js';

export function bucketOfFile(path: string, buckets: number): number {
  const bucket = Number(/^.*_(\d+)(?:\..*)?$/.exec(nameOf(path))?.[1]);
  if (bucket < buckets) return bucket;
  throw sparkError('INVALID_BUCKET_FILE', { path, buckets });
}

/** The buckets that can have rows that pass the filters, if those name values of the one bucket column. */
export function wantedBuckets(
  { buckets, fields }: Bucketing,
  schema: StructType,
  filters: readonly SourceFilter[],
): Set<number> | undefined {
  function valuesIn(filter: SourceFilter): readonly Value[] | undefined {
    if ('filters' in filter) {
      const parts = filter.filters.map(valuesIn);
      if (filter.kind === 'and') return parts.find(Boolean);
      return parts.every(Boolean) ? parts.flatMap((part) => part!) : undefined;
    }
    if (filter.field !== fields[0]) return undefined;
    if (filter.kind === 'in') return filter.values;
    return filter.kind === '=' ? [filter.value] : filter.kind === 'isNull' ? [null] : undefined;
  }
  const values = fields.length === 1 ? valuesIn({ kind: 'and', filters }) : undefined;
  if (!values) return undefined;
  return withLocalWorkspace(({ heap, scratch }) => {
    const keys = vectorOf(schema.fields[fields[0]].dataType, values, scratch);
    const first = hashBuckets([keys], values.length, buckets, scratch) >>> 2;
    return new Set(heap.u32.subarray(first, first + values.length));
  });
}
