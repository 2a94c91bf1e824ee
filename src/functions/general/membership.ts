import type { Batched, EmittedWithNulls, Implementation } from '../../codegen/implementation.js';
import { i32 } from '../../codegen/instructions.js';
import { validOf } from '../../codegen/operand.js';
import { bothFlags, flagsWhere, validityOf } from '../../columns/flags.js';
import { findKeys, KeyTable } from '../../columns/key-table.js';
import { normalizeKey } from '../../columns/keys.js';
import { storageOf } from '../../columns/storage.js';
import { vectorOf } from '../../columns/values.js';
import { flatVector } from '../../columns/vector.js';
import { call, type Call, FALSE, type Literal } from '../../plan/expression.js';
import { BOOLEAN, type DataType, isNested } from '../../types/data-type.js';
import { unify, unifyForComparison } from '../coercion.js';
import type { ScalarFunction } from '../definition.js';
import { compareEncoded, emitEqual, requireComparable } from './comparison.js';

/** Up to here, comparing with each candidate beats hashing. */
const MAX_INLINED_CANDIDATES = 16;

function compareWithEach(type: DataType): EmittedWithNulls {
  return {
    cheap: storageOf(type) !== 'view',
    emitWithNulls(code, args) {
      const [value, ...candidates] = args.map((arg) => arg.emit());
      const found = code.let(i32.const(0));
      code.if(validOf(value), () => {
        for (const candidate of candidates) {
          code.if(validOf(candidate), () => code.set(found, i32.or(found, emitEqual(code, value, candidate))));
        }
      });
      const valids = [value, ...candidates].flatMap(({ valid }) => valid ?? []);
      const valid =
        valids.length === 0
          ? undefined
          : code.let(
              i32.or(
                found,
                valids.reduce((a, b) => i32.and(a, b)),
              ),
            );
      return { type: BOOLEAN, parts: [found], valid };
    },
  };
}

function lookUpAmong(type: DataType, candidates: readonly Literal[]): Batched {
  return {
    passed: 1,
    batch({ arena, scratch, heap }) {
      const present = candidates.flatMap(({ value }) => (value === null ? [] : [value]));
      const table = new KeyTable([type], arena, { withNulls: false, expectedKeys: present.length });
      table.add([normalizeKey(vectorOf(type, present, arena), present.length, arena)], present.length, arena);
      return ([values], rows) => {
        const key = normalizeKey(values, rows, scratch);
        const found = scratch.allocate(rows);
        heap.kernels.flagNonZero(found, findKeys(table, [key], rows, scratch), rows);
        const known = present.length < candidates.length ? found : 0;
        return flatVector(BOOLEAN, rows, found, bothFlags(key.validity, known, rows, scratch));
      };
    },
  };
}

const compareColumnByColumn: Batched = {
  batch:
    ({ scratch, heap: { kernels } }) =>
    ([values, ...candidates], rows) => {
      const [found, valid] = [scratch.allocateFilled(rows, 0), scratch.allocateFilled(rows, 1)];
      const mark = scratch.mark();
      for (const candidate of candidates) {
        const equal = compareEncoded('=', [values, candidate], rows, scratch);
        kernels.orFlags(found, found, flagsWhere(equal, true, rows, scratch), rows);
        kernels.andFlags(valid, valid, validityOf(equal, rows, scratch) || valid, rows);
        scratch.rewind(mark);
      }
      kernels.orFlags(valid, valid, found, rows);
      return flatVector(BOOLEAN, rows, found, valid);
    },
};

function implement({ args: [{ type }, ...candidates] }: Call): Implementation {
  if (candidates.length <= MAX_INLINED_CANDIDATES && !isNested(type)) return compareWithEach(type);
  return candidates.every((candidate) => candidate.kind === 'literal')
    ? lookUpAmong(type, candidates)
    : compareColumnByColumn;
}

export const membership = {
  name: 'in',
  parameters: ['value', '...candidates'],
  doc: 'Whether a value equals one of the candidates. Without a match it is null if any of them is.',
  display: ([value, ...candidates]) => `(${value} IN (${candidates.join(', ')}))`,
  resolve(args, site) {
    if (args.length === 1) return FALSE;
    // Rows are compared by position, whatever the names of their fields.
    const [value] = args;
    const alike = value.type.kind === 'struct' ? args.map((arg) => unifyForComparison(value, arg, site)[1]) : args;
    const unified = unify(alike, site);
    requireComparable(unified[0].type, 'equality', site);
    return call('in', unified, BOOLEAN);
  },
  implement,
} as const satisfies ScalarFunction;
