// Encodes columns as records. The nodes are laid out anew for each batch, since they point at its vectors.
import type { Rebase } from '../columns/rebase.js';
import { widthOf } from '../columns/storage.js';
import { valueReader } from '../columns/values.js';
import { flatten, listElements, nullVector, type Vector } from '../columns/vector.js';
import { VIEW_BYTES } from '../columns/view-layout.js';
import { describeValue } from '../errors/arguments.js';
import { sparkError } from '../errors/spark-error.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { type DataType, NULL, STRING, type StructType } from '../types/data-type.js';
import { quoteType } from '../types/type-names.js';
import * as layout from './avro-layout.js';
import { type Matching, matchFields } from './field-matching.js';
import { writeScalar } from './scalar-writings.js';
import { branchesOf, describePath, describeSchema, type RecordSchema, type Schema, valueBranchesOf } from './schema.js';
import { isNullable, scalarTypeOf, widerTypeOf } from './spark-types.js';

export interface WriteOptions extends Matching {
  readonly rebase?: Rebase;
}

type Path = readonly string[];

/** How one column is written. */
interface Writing {
  readonly op: number;
  readonly size?: number;
  readonly convert?: (values: Address, count: number, arena: Arena) => Address;
  /** Each with the child vector that it writes, or -1 for nulls. */
  readonly children?: readonly (readonly [source: number, node: WriteNode])[];
}

interface WriteNode extends Writing {
  readonly branch: number;
  readonly nullBranch: number;
  readonly schema: Schema;
  readonly path: Path;
}

/** A union's number, and then a length and a list's end, or the longest number or decimal. */
const MOST_BYTES_BESIDE_STRINGS = 24;

const KEY_SCHEMA: Schema = { type: 'string', properties: {} };

export interface Draft {
  /** No fewer than the records will take. */
  readonly bytes: number;
  /** The records lie one after another from `start`, and `views` has each. Rows that `wanted` does not flag are empty. */
  write(wanted?: Address): { start: Address; views: Address };
}

export class Encoder {
  readonly #root: WriteNode;

  /** It refuses a schema that the type does not fit. */
  constructor(
    type: DataType,
    schema: Schema,
    private readonly options: WriteOptions,
  ) {
    this.#root = this.#node(type, schema, []);
  }

  draft(vector: Vector, rows: number, scratch: Arena): Draft {
    const { heap } = scratch;
    const placed = new Map<Address, readonly [WriteNode, Vector]>();
    let bytes = 0;

    function place(node: WriteNode, address: Address, given: Vector, count: number): void {
      const flat = given.type.kind === 'null' ? nullVector(NULL, count, scratch) : flatten(given, count, scratch);
      const { op, size = 0, convert, children = [] } = node;
      let { values, children: sources } = flat;
      let inner = count;
      if (op === layout.LIST) {
        const { elements, count: length } = listElements(flat, count, scratch);
        heap.kernels.packLists((values = scratch.allocate(count * 8)), flat.values, count, 0);
        sources = flat.type.kind === 'map' ? flatten(elements, length, scratch).children : [elements];
        inner = length;
      }
      if (convert) values = convert(withZerosForNulls(flat, count, scratch), count, scratch);
      bytes += count * (MOST_BYTES_BESIDE_STRINGS + (op === layout.DECIMAL ? size : 0));
      if (op === layout.BYTES || op === layout.FIXED) bytes += heap.kernels.sumViewLengths(values, count);
      const first = scratch.allocate(children.length * layout.NODE_BYTES);
      heap.u32.set(
        [op, size, first, children.length, values, flat.validity, node.branch, node.nullBranch],
        address >>> 2,
      );
      placed.set(address, [node, flat]);
      children.forEach(([source, child], i) =>
        place(child, first + i * layout.NODE_BYTES, sources[source] ?? nullVector(NULL, 0, scratch), inner),
      );
    }

    const root = scratch.allocate(layout.NODE_BYTES);
    place(this.#root, root, vector, rows);

    function write(wanted: Address = 0): ReturnType<Draft['write']> {
      const [report, views, start] = [layout.REPORT_BYTES, rows * VIEW_BYTES, bytes].map((size) =>
        scratch.allocate(size),
      );
      if (heap.kernels.avroEncode(root, report, start, views, wanted, rows)) return { start, views };
      const [fault, address, row] = heap.u32.subarray(report >>> 2);
      const [{ path, schema }, column] = placed.get(address)!;
      const described = { name: describePath(path), dataType: describeSchema(schema) };
      if (fault === layout.NULL_VALUE) throw sparkError('AVRO_CANNOT_WRITE_NULL_FIELD', described);
      const value = valueReader(column, heap)(row) as string | Uint8Array;
      const what = typeof value === 'string' ? describeValue(value) : `${value.length} bytes`;
      throw sparkError('AVRO_CANNOT_WRITE_VALUE', { ...described, value: what });
    }
    return { bytes, write };
  }

  #node(type: DataType, schema: Schema, path: Path): WriteNode {
    const branchOf = (choice: Schema | undefined): number =>
      schema.type === 'union' ? schema.branches.indexOf(choice!) : layout.NO_BRANCH;
    const forNull = branchesOf(schema).find((branch) => branch.type === 'null');
    const common = { schema, path, nullBranch: forNull ? branchOf(forNull) : layout.NULL_REFUSED };
    if (type.kind === 'null') return { ...common, op: layout.RECORD, branch: layout.NO_BRANCH };
    const choices = valueBranchesOf(schema);
    if (type.kind === 'struct' && choices.length > 1 && !widerTypeOf(choices)) {
      if (type.fields.length !== choices.length)
        throw mismatch(path, `the struct needs a field for each of ${describeSchema(schema)}`);
      const children = choices.map((choice, i) => {
        const { name, dataType } = type.fields[i];
        return [i, { ...this.#node(dataType, choice, [...path, name]), branch: branchOf(choice) }] as const;
      });
      return { ...common, op: layout.UNION, branch: layout.NO_BRANCH, children };
    }
    const choice =
      choices.length === 1
        ? choices[0]
        : choices.find((branch) => (scalarTypeOf(branch)?.kind ?? branch.type) === type.kind);
    const writing = choice && this.#writing(type, choice, path);
    if (!writing) throw mismatch(path, `${quoteType(type)} cannot become ${describeSchema(schema)}`);
    return { ...common, ...writing, branch: branchOf(choice) };
  }

  #writing(type: DataType, schema: Schema, path: Path): Writing | undefined {
    if (type.kind === 'struct' && schema.type === 'record') return this.#record(type, schema, path);
    if (type.kind === 'array' && schema.type === 'array')
      return { op: layout.LIST, children: [[0, this.#node(type.elementType, schema.items, path)]] };
    if (type.kind === 'map' && type.keyType.kind === 'string' && schema.type === 'map') {
      const parts = [this.#node(STRING, KEY_SCHEMA, path), this.#node(type.valueType, schema.items, path)];
      return { op: layout.LIST, children: [...parts.entries()] };
    }
    return writeScalar(type, schema, this.options.rebase);
  }

  #record(type: StructType, { fields }: RecordSchema, path: Path): Writing {
    const names = fields.map(({ name }) => name);
    const matches = matchFields(type, names, this.options, (reason) => mismatch(path, reason));
    const extra = type.fields.find((_, i) => matches[i] < 0);
    if (extra) throw mismatch([...path, extra.name], 'the Avro schema lacks it');
    const sources = new Map(matches.map((position, source) => [position, source]));
    const children = fields.map(({ name, schema }, position) => {
      const source = sources.get(position) ?? -1;
      if (source < 0 && !isNullable(schema))
        throw mismatch([...path, name], 'the data lacks it, and it cannot be null');
      return [source, this.#node(source < 0 ? NULL : type.fields[source].dataType, schema, [...path, name])] as const;
    });
    return { op: layout.RECORD, children };
  }
}

function mismatch(path: Path, reason: string): Error {
  return sparkError('AVRO_INCOMPATIBLE_WRITE_TYPE', { field: describePath(path), reason });
}

/** A null may hold any number, and rebasing would take that for an ancient date. */
function withZerosForNulls({ type, values, validity }: Vector, rows: number, scratch: Arena): Address {
  if (!validity || (type.kind !== 'date' && type.kind !== 'timestamp')) return values;
  const { bytes, u32, kernels } = scratch.heap;
  const width = widthOf(type);
  const copy = scratch.allocate(rows * width);
  kernels.copyBytes(copy, values, rows * width);
  for (let row = 0; row < rows; row++)
    if (!bytes[validity + row]) u32[(copy + row * width) >>> 2] = u32[(copy + (row + 1) * width - 4) >>> 2] = 0;
  return copy;
}
