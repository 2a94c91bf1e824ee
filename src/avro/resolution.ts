// Joins three descriptions of a value: the schema that it was written with, the schema that it is read with, by Avro's
// rules of resolution, and the Spark type that it becomes.
import { VectorBuilder } from '../columns/builder.js';
import type { Rebase } from '../columns/rebase.js';
import { vectorOf } from '../columns/values.js';
import { dictionaryVector, flatVector, nullVector, type Vector, withSelection } from '../columns/vector.js';
import { VIEW_BYTES } from '../columns/view-layout.js';
import { sparkError } from '../errors/spark-error.js';
import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { childTypes, type DataType, STRING, type StructType } from '../types/data-type.js';
import { quoteType } from '../types/type-names.js';
import * as layout from './avro-layout.js';
import { type Matching, matchFields } from './field-matching.js';
import { readScalar } from './scalar-readings.js';
import * as avro from './schema.js';
import type { Schema } from './schema.js';
import { encodeDefault } from './single-values.js';
import { memberNames, widerTypeOf } from './spark-types.js';
import { type Build, elementsTakeBytes, joinSkips, type Reading, skip, Step } from './steps.js';

export interface ReadOptions extends Matching {
  readonly memberPrefix?: string;
  readonly rebase?: Rebase;
  /** What is read, for messages. */
  readonly source: string;
}

type Path = readonly string[];

/** One of the things that a value was written as. */
interface Branch extends Reading {
  /** Its field, where the union becomes a struct. */
  readonly member: number;
}

const PROMOTIONS: Partial<Record<Schema['type'], readonly Schema['type'][]>> = {
  int: ['long', 'float', 'double'],
  long: ['float', 'double'],
  float: ['double'],
  string: ['bytes'],
  bytes: ['string'],
};

function isReadableAs(written: Schema, read: Schema): boolean {
  if (written.type === 'fixed' && read.type === 'fixed') return written.size === read.size;
  return written.type === read.type || (PROMOTIONS[written.type]?.includes(read.type) ?? false);
}

/** Names count only where there is a choice. */
function chooseBranch(written: Schema, choices: readonly Schema[]): Schema | undefined {
  const readable = choices.filter((choice) => isReadableAs(written, choice));
  if (readable.length === 1) return readable[0];
  if (!('name' in written)) return readable.find(({ type }) => type === written.type) ?? readable.at(0);
  return (
    readable.find((choice) => 'name' in choice && [choice.name, ...choice.aliases].includes(written.name)) ??
    readable.find((choice) => avro.shortNameOf(choice) === avro.shortNameOf(written))
  );
}

const nulls =
  (type: DataType): Build =>
  (rows, _, scratch) =>
    nullVector(type, rows, scratch);

export class Resolver {
  /** `arena` keeps the symbols of enums. */
  constructor(
    private readonly options: ReadOptions,
    private readonly arena: Arena,
  ) {}

  value(written: Schema, read: Schema, type: DataType, path: Path = []): Reading {
    const choices = avro.valueBranchesOf(read);
    const members = choices.length > 1 && !widerTypeOf(choices) ? this.#members(read, type, path) : undefined;
    const branches: Branch[] = [];
    const steps = avro.branchesOf(written).map((given) => {
      const target = written === read ? given : chooseBranch(given, avro.branchesOf(read));
      if (!target) {
        const refusal = (): Error =>
          this.#unresolved(path, `${avro.describeSchema(given)} cannot become ${avro.describeSchema(read)}`);
        if (written.type !== 'union') throw refusal();
        return Object.assign(new Step(layout.UNRESOLVED), { refusal });
      }
      const member = members?.indexOf(choices.indexOf(target)) ?? 0;
      if (target.type === 'null' || member < 0) return skip(given);
      const reading = this.#single(given, target, members ? childTypes(type)[member] : type, path);
      reading.step.isFlagged = written.type === 'union';
      branches.push({ ...reading, member });
      return reading.step;
    });
    const step = written.type === 'union' ? new Step(layout.UNION, 0, steps) : steps[0];
    return { step, build: members ? structOfBranches(branches, type) : oneOfBranches(branches, type) };
  }

  /** `wanted` are the fields of the type that the result has. */
  record(
    written: avro.RecordSchema,
    read: avro.RecordSchema,
    whole: StructType,
    path: Path,
    wanted: readonly number[] = [...whole.fields.keys()],
  ): Reading {
    const names = read.fields.map(({ name }) => name);
    const matches = matchFields(whole, names, this.options, (reason) => this.#unresolved(path, reason));
    const positions = new Map(written.fields.map(({ name }, i) => [name, i]));
    const steps = written.fields.map(({ schema }) => skip(schema));
    const taken = new Set<number>();
    const builds = wanted.map((index): Build => {
      const { dataType } = whole.fields[index];
      if (matches[index] < 0) return nulls(dataType);
      const field = read.fields[matches[index]];
      const inner = [...path, field.name];
      const known = [field.name, ...field.aliases].find((name) => positions.has(name));
      const position = known === undefined ? steps.length : positions.get(known)!;
      if (taken.size === taken.add(position).size) throw this.#unresolved(inner, `another field also reads "${known}"`);
      const { step, build } =
        known === undefined
          ? this.#default(field, dataType, inner)
          : this.value(written.fields[position].schema, field.schema, dataType, inner);
      steps[position] = step;
      return build;
    });
    const type = { ...whole, fields: wanted.map((index) => whole.fields[index]) };
    return {
      step: new Step(layout.RECORD, 0, joinSkips(steps)),
      build(rows, validity, scratch) {
        const fields = builds.map((build) => build(rows, validity, scratch));
        return flatVector(type, rows, 0, validity, fields);
      },
    };
  }

  /** For each field of the type, the branch that it stands for, or -1. */
  #members(union: Schema, type: DataType, path: Path): number[] {
    if (type.kind !== 'struct') throw this.#mismatch(union, type, path);
    const choices = avro.valueBranchesOf(union);
    // Fewer fields are what is left of a recursive union, or a part that the user has chosen.
    const matching = { ...this.options, byPosition: type.fields.length === choices.length };
    const names = memberNames(choices, this.options.memberPrefix);
    const members = matchFields(type, names, matching, (reason) => this.#unresolved(path, reason));
    if (members.includes(-1)) throw this.#mismatch(union, type, path);
    return members;
  }

  /** Neither schema is a union. */
  #single(written: Schema, read: Schema, type: DataType, path: Path): Reading {
    if (read.type === 'record' && type.kind === 'struct') return this.record(written as typeof read, read, type, path);
    if (read.type === 'enum' && type.kind === 'string') return this.#enum(written as typeof read, read, path);
    const isList = type.kind === 'array' || (type.kind === 'map' && type.keyType.kind === 'string');
    if (isList && read.type === type.kind) return this.#list(written as typeof read, read, type, path);
    const reading = readScalar(written, read, type, this.options.rebase);
    if (!reading) throw this.#mismatch(read, type, path);
    return reading;
  }

  #list(written: avro.ListSchema, read: avro.ListSchema, type: DataType, path: Path): Reading {
    const [child] = childTypes(type);
    const items = this.value(written.items, read.items, type.kind === 'map' ? type.valueType : child, path);
    const keys = type.kind === 'map' ? Step.storing(layout.BYTES, VIEW_BYTES) : undefined;
    const step = Step.storing(
      layout.LIST,
      8,
      Number(elementsTakeBytes(written)),
      keys ? [keys, items.step] : [items.step],
    );
    function build(rows: number, validity: Address, scratch: Arena): Vector {
      const { used } = step;
      const values = items.build(used, 0, scratch);
      const elements = keys ? flatVector(child, used, 0, 0, [flatVector(STRING, used, keys.values), values]) : values;
      return flatVector(type, rows, step.values, validity, [elements]);
    }
    return { step, build };
  }

  #enum(written: avro.EnumSchema, read: avro.EnumSchema, path: Path): Reading {
    const known = new Set<unknown>(read.symbols);
    const fallback = known.has(read.properties.default) ? (read.properties.default as string) : null;
    const symbols = written.symbols.map((symbol) => (known.has(symbol) ? symbol : fallback));
    const hasUnknown = symbols.includes(null);
    const step = Step.storing(layout.ENUM, 4, symbols.length);
    const entries = vectorOf(STRING, [null, ...symbols], this.arena);
    const build: Build = (rows, _, { heap }) => {
      for (let row = 0; hasUnknown && row < rows; row++) {
        const index = heap.u32[(step.values >>> 2) + row] - 1;
        if (symbols[index] === null)
          throw this.#unresolved(path, `the enum ${read.name} has neither "${written.symbols[index]}" nor a default`);
      }
      return dictionaryVector(entries, step.values);
    };
    return { step, build };
  }

  #default(field: avro.Field, type: DataType, path: Path): Reading {
    const bytes = encodeDefault(field.schema, field.default);
    if (!bytes) throw this.#unresolved(path, 'the data lacks it, and the schema gives no valid default');
    const { step, build } = this.value(field.schema, field.schema, type, path);
    return { step: Object.assign(new Step(layout.DEFAULT, bytes.length, [step]), { bytes }), build };
  }

  #mismatch(schema: Schema, type: DataType, path: Path): Error {
    const types = { avroType: avro.describeSchema(schema), sqlType: quoteType(type) };
    return sparkError('AVRO_INCOMPATIBLE_READ_TYPE', {
      field: avro.describePath(path),
      source: this.options.source,
      ...types,
    });
  }

  #unresolved(path: Path, reason: string): Error {
    return sparkError('AVRO_SCHEMAS_DO_NOT_MATCH', {
      field: avro.describePath(path),
      source: this.options.source,
      reason,
    });
  }
}

const validityOf = ({ step }: Branch, enclosing: Address): Address => (step.isFlagged ? step.flags : enclosing);

/** Each row from the branch that has it, and null if none does. */
function oneOfBranches(branches: readonly Branch[], type: DataType): Build {
  if (branches.length === 0) return nulls(type);
  return (rows, validity, scratch) => {
    const vectors = branches.map((branch) => branch.build(rows, validityOf(branch, validity), scratch));
    if (vectors.length === 1) return vectors[0];
    const { bytes, u32 } = scratch.heap;
    const all = new VectorBuilder(type, scratch, rows * vectors.length);
    const selection = scratch.allocate(rows * 4);
    vectors.forEach((vector, i) => {
      all.append(vector, rows, scratch);
      const { flags } = branches[i].step;
      for (let row = 0; row < rows; row++)
        if (i === 0 || bytes[flags + row]) u32[(selection >>> 2) + row] = i * rows + row;
    });
    return withSelection(all.build(), selection);
  };
}

function structOfBranches(branches: readonly Branch[], type: DataType): Build {
  if (branches.length === 0) return nulls(type);
  const builds = childTypes(type).map((child, i) =>
    oneOfBranches(
      branches.filter(({ member }) => member === i),
      child,
    ),
  );
  return (rows, enclosing, scratch) => {
    const validity = branches
      .map((branch) => validityOf(branch, enclosing))
      .reduce((left, right) => {
        const either = scratch.allocate(rows);
        scratch.heap.kernels.orFlags(either, left, right, rows);
        return either;
      });
    const members = builds.map((build) => build(rows, enclosing, scratch));
    return flatVector(type, rows, 0, validity, members);
  };
}
