// What the driver tells a task about one stripe.
import type { DataType } from '../../types/data-type.js';
import type { FileSplit } from '../file-format.js';
import type { Compression, Kind } from './format.js';

/** How one file stores everything in it. */
export interface Conventions {
  readonly compression: Compression;
  readonly chunkBytes: number;
  /** Whether days before October 1582 are Julian, as Hive and Spark write them. */
  readonly hasHybridCalendar: boolean;
  /** Whether decimals of up to 18 digits are runs of integers, as in the draft of ORC 2. */
  readonly hasIntegerDecimals: boolean;
  /** Whether the writer knew no zone's history before 1900, as Java's old classes do not. */
  readonly hasJavaZones: boolean;
  readonly isOurs: boolean;
}

/** | indexes | data | footer | */
export interface StripeLocation {
  readonly offset: number;
  readonly footerOffset: number;
  readonly footerBytes: number;
  readonly rows: number;
}

/** One node of a file's tree of types. */
export interface Stored {
  readonly id: number;
  readonly kind: Kind;
  /** What Spark reads a plain column as. */
  readonly type: DataType | undefined;
}

/** A field that a query wants, and where one file has it. */
export interface Column {
  readonly name: string;
  readonly type: DataType;
  /** Absent if the file lacks the field. */
  readonly stored: Stored | undefined;
  /** The element of a list, the key and value of a map, or the wanted fields of a struct. */
  readonly children: readonly Column[];
}

export interface OrcSplit extends FileSplit {
  readonly conventions: Conventions;
  readonly stripe: StripeLocation;
  readonly columns: readonly Column[];
  /** Whether the columns are fields of a struct, as in nearly every file. That struct can be null. */
  readonly hasRoot: boolean;
  /** About how much a row of these columns takes once it is decoded, or 0 if the file does not tell. */
  readonly bytesPerRow: number;
}
