// What the driver tells a task about one row group.
import type { Rebase } from '../../columns/rebase.js';
import type { DataType } from '../../types/data-type.js';
import type { FileSplit } from '../file-format.js';
import type { Compression, PhysicalType } from './format.js';

/** What the levels of any leaf below a field say about the field. */
export interface Levels {
  /** How many lists are around it. */
  readonly repetition: number;
  /** From this definition level on, the innermost of these lists has an element, so the field has an entry. */
  readonly present: number;
  /** From this definition level on, the entry is not null. */
  readonly defined: number;
}

/** How a file stores one column of plain values. */
export interface Leaf {
  /** Its place among the chunks of a row group. */
  readonly index: number;
  readonly path: readonly string[];
  readonly physical: PhysicalType;
  /** The bytes of a value in the PLAIN encoding, or 0 for booleans and byte arrays. */
  readonly width: number;
  /** What Spark reads it as. Absent where it takes a schema to say so. */
  readonly type: DataType | undefined;
  readonly isUnsigned: boolean;
  /** Of a timestamp. */
  readonly unit: 'MILLIS' | 'MICROS' | 'NANOS' | undefined;
  readonly isHalfFloat: boolean;
  /** Of a date or timestamp that may be in Spark 2's calendar. */
  readonly rebase?: Rebase;
  /** Of a timestamp that is stored as what this zone's clocks showed. */
  readonly clockZone?: string;
  readonly skipsChecksums?: boolean;
}

export interface LeafColumn {
  readonly kind: 'leaf';
  readonly type: DataType;
  readonly levels: Levels;
  readonly leaf: Leaf;
}

export interface NestedColumn {
  readonly kind: 'nested';
  readonly type: DataType;
  readonly levels: Levels;
  /** In the order of `childTypes(type)`. */
  readonly children: readonly Column[];
  /** Where the file has none of the children, a leaf that is read only to tell which structs are null. */
  readonly witness?: LeafColumn;
  /** Whether the struct is how the file stores a variant, and is read as one. */
  readonly isVariant?: boolean;
}

/** A field that a query wants, and where one file has it. */
export type Column = LeafColumn | NestedColumn | { readonly kind: 'missing'; readonly type: DataType };

export interface ChunkLocation {
  readonly start: number;
  readonly bytes: number;
  readonly uncompressedBytes: number;
  /** Nulls and empty lists included. */
  readonly values: number;
  readonly compression: Compression;
}

export interface ParquetSplit extends FileSplit {
  readonly rows: number;
  readonly columns: readonly Column[];
  /** In the order of `leavesOf(columns)`. */
  readonly chunks: readonly ChunkLocation[];
}

export function leavesOf(columns: readonly Column[]): LeafColumn[] {
  return columns.flatMap((column) => {
    if (column.kind === 'nested') return column.witness ?? leavesOf(column.children);
    return column.kind === 'leaf' ? column : [];
  });
}
