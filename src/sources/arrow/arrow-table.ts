import type * as arrow from 'apache-arrow';
import { rowsOnly, type ScanRequest, type Split, type Table } from '../../plan/table.js';
import { type StructType, structType } from '../../types/data-type.js';
import { fieldOf } from './arrow-types.js';
import { packColumn, packedBytes, type PackedColumn } from './packed-column.js';

/** A split carries its rows, since workers cannot see the caller's buffers. */
export interface ArrowSplit extends Split {
  readonly rows: number;
  readonly columns: readonly PackedColumn[];
}

/** A task holds one split in the heap at a time, and this fits the smallest heap. */
const MAX_SPLIT_BYTES = 2 ** 20;

/** By its shape, so that a table from any copy of apache-arrow will do. */
export function isArrowTable(value: unknown): value is arrow.Table {
  const table = value as Partial<arrow.Table> | null | undefined;
  return Array.isArray(table?.batches) && Array.isArray(table.schema?.fields);
}

export function tableOfArrow(table: arrow.Table): Table {
  const chunksOf = (index: number): arrow.Data[] => table.batches.flatMap(({ data }) => data.children[index] ?? []);
  const schema = structType(table.schema.fields.map((field, index) => fieldOf(field, chunksOf(index))));
  return {
    description: 'arrow',
    schema,
    statistics: () => rowsOnly(table.numRows, schema),
    async planScan(request) {
      const splits: ArrowSplit[] = [];
      for (const batch of table.batches) {
        for (const split of splitsOf(batch.data, schema, request)) {
          // Copying a large table must not hold up the event loop.
          if (splits.push(split) > 1) await new Promise(setImmediate);
        }
      }
      return splits;
    },
  };
}

function* splitsOf(
  batch: arrow.Data,
  schema: StructType,
  { fields, maxSplitBytes }: ScanRequest,
): Generator<ArrowSplit> {
  const rowBytes = fields.reduce((sum, field) => sum + bytesPerRow(batch.children[field]), 1);
  const step = Math.ceil(Math.min(maxSplitBytes, MAX_SPLIT_BYTES) / rowBytes);
  for (let start = 0; start < batch.length; start += step) {
    const rows = Math.min(step, batch.length - start);
    const columns = fields.map((field) => {
      const { name, dataType } = schema.fields[field];
      return packColumn(dataType, [{ data: batch.children[field], start, rows }], name);
    });
    yield {
      format: 'arrowTable',
      bytes: columns.reduce((sum, column) => sum + packedBytes(column), rows),
      rows,
      columns,
    };
  }
}

function bytesPerRow(data: arrow.Data | undefined): number {
  return data?.length ? data.byteLength / data.length + bytesPerRow(data.dictionary?.data[0]) : 0;
}
