import type { Evaluator } from '../../codegen/evaluator.js';
import type { Program } from '../../codegen/program.js';
import type { Batch } from '../../columns/batch.js';
import { KeyTable } from '../../columns/key-table.js';
import { normalizeKey } from '../../columns/keys.js';
import { entryIndexes, sameDictionary, selectRows, type Vector } from '../../columns/vector.js';
import type { Arena } from '../../memory/arena.js';
import type { Address } from '../../memory/heap.js';
import type { DataType } from '../../types/data-type.js';
import type { Running } from './accumulators.js';
import { type ObjectIntake, ObjectStates } from './object-states.js';
import { type FieldLayout, type Fold, foldLoop, layOutStates } from './update-loop.js';

export interface GroupShape {
  readonly keyTypes: readonly DataType[];
  readonly stateTypes: readonly DataType[];
  readonly fold: Fold;
  /** Their inputs need no batch function. */
  readonly running: readonly Running[];
  readonly objects: readonly ObjectIntake[];
}

/** More go in several functions, because V8's time to optimise one grows faster than its size. */
const MAX_ACCUMULATORS_PER_FUNCTION = 32;

/** Up to this many combinations of dictionary codes are remembered in an array, which stays in the cache. */
const MAX_COMBINATIONS = 1 << 16;

/** Groups and their states. Without keys there is exactly one. */
export class GroupTable {
  readonly #arena: Arena;
  readonly #table: KeyTable;
  readonly #fields: readonly FieldLayout[];
  readonly #objects: readonly ObjectStates[];
  readonly #programs: Program<undefined>[] = [];
  /** The group of each combination of the codes of `#dictionaries`, or 0 until one has been seen. */
  #groupsByCodes: Address = 0;
  #dictionaries: readonly Vector[] = [];

  constructor(
    private readonly shape: GroupShape,
    private readonly evaluator: Evaluator,
    /** Whether keys can be null, which makes them longer. */
    readonly withNulls: boolean,
    expectedGroups = 0,
  ) {
    const { keyTypes, stateTypes, fold, running } = shape;
    const { fields, bytes } = layOutStates(stateTypes);
    this.#fields = fields;
    this.#objects = shape.objects.map((intake) => new ObjectStates(intake, evaluator.workspace));
    this.#arena = evaluator.workspace.arena.sibling();
    this.#table = new KeyTable(keyTypes, this.#arena, { withNulls, stateBytes: bytes, expectedKeys: expectedGroups });
    const stride = keyTypes.length === 0 ? 0 : this.#table.layout.entryBytes;
    for (let i = 0; i < running.length; i += MAX_ACCUMULATORS_PER_FUNCTION) {
      const loop = foldLoop(fold, running.slice(i, i + MAX_ACCUMULATORS_PER_FUNCTION), fields, stride);
      this.#programs.push(evaluator.program(loop, this.#arena));
    }
  }

  get groups(): number {
    return this.shape.keyTypes.length === 0 ? 1 : this.#table.count;
  }

  get bytes(): number {
    return this.#objects.reduce((sum, { bytes }) => sum + bytes, this.#arena.bytes);
  }

  add(keys: readonly Vector[], batch: Batch): void {
    const groups = keys.length === 0 ? 0 : this.#groupsOf(keys, batch.rows);
    for (const states of this.#objects) states.add(batch, groups, this.#table.count);
    for (const program of this.#programs) {
      program.prepare(batch);
      program.run(batch, [groups, this.#table.entries + this.#table.layout.keyBytes]);
    }
  }

  /** The keys and then the states, in scratch. */
  *batches(): Generator<Batch> {
    const { scratch, batchRows } = this.evaluator.workspace;
    const table = this.#table;
    const { keyBytes } = table.layout;
    for (let first = this.shape.keyTypes.length === 0 ? 0 : 1; first <= table.count; first += batchRows) {
      const rows = Math.min(batchRows, table.count + 1 - first);
      const states = this.#fields.map(
        ({ type, offset, validityOffset }, field) =>
          this.#objects.find(({ intake }) => intake.field === field)?.save(first, rows) ??
          table.readField(type, keyBytes + offset, keyBytes + validityOffset, first, rows, scratch),
      );
      yield { rows, columns: [...table.readKeys(first, rows, scratch), ...states] };
    }
  }

  free(): void {
    this.#arena.free();
  }

  #groupsOf(keys: readonly Vector[], rows: number): Address {
    const combinations = keys.reduce((product, { dictionary, size }) => product * (dictionary ? size : Infinity), 1);
    return combinations <= MAX_COMBINATIONS ? this.#groupsOfCodes(keys, rows, combinations) : this.#lookUp(keys, rows);
  }

  #lookUp(keys: readonly Vector[], rows: number): Address {
    const { scratch } = this.evaluator.workspace;
    return this.#table.add(
      keys.map((key) => normalizeKey(key, rows, scratch)),
      rows,
      scratch,
    );
  }

  /** Only the rows with a new combination of codes are hashed. */
  #groupsOfCodes(keys: readonly Vector[], rows: number, combinations: number): Address {
    const { scratch, heap } = this.evaluator.workspace;
    const { kernels } = heap;
    const known = (this.#groupsByCodes ||= this.#arena.allocate(MAX_COMBINATIONS * 4));
    if (!keys.every((key, i) => sameDictionary(key, this.#dictionaries[i]))) {
      kernels.fillBytes(known, 0, combinations * 4);
      this.#dictionaries = keys;
    }
    const codes = scratch.allocateFilled(rows * 4, 0);
    for (const key of keys) kernels.combineCodes(codes, key.size, entryIndexes(key, rows, scratch), rows);
    const [groups, unknown] = [scratch.allocate(rows * 4), scratch.allocate(rows * 4)];
    kernels.gather(groups, known, 4, codes, 0, rows);
    const count = kernels.selectZeros(unknown, groups, rows);
    if (count === 0) return groups;
    const found = this.#lookUp(
      keys.map((key) => selectRows(key, unknown, count, scratch)),
      count,
    );
    kernels.scatterByCodes(known, codes, unknown, found, count);
    kernels.gather(groups, known, 4, codes, 0, rows);
    return groups;
  }
}
