import type { EmittedWithNulls } from '../../codegen/implementation.js';
import { i32 } from '../../codegen/instructions.js';
import { validOf } from '../../codegen/operand.js';
import { selectBatch } from '../../columns/batch.js';
import { flagsWhere, invertFlags, validityOf } from '../../columns/flags.js';
import { flatVector } from '../../columns/vector.js';
import { type Expression, literal } from '../../plan/expression.js';
import { and, isNotNull, isNull, not, or } from '../../plan/predicates.js';
import { BOOLEAN } from '../../types/data-type.js';
import { coerceArgument } from '../coercion.js';
import { type CallSite, modeOf, type ScalarFunction } from '../definition.js';
import { coerceOperands, type Domain } from '../numbers/operands.js';

/** `OR` is decided by a true argument and `AND` by a false one. Undecided, the result is null if any argument was. */
function connective(decisive: boolean): EmittedWithNulls {
  return {
    cheap: true,
    associative: true,
    emitWithNulls(code, args) {
      const [decided, allValid] = [code.let(i32.const(0)), code.let(i32.const(1))];
      let nullable = false;
      code.block((end) => {
        for (const arg of args) {
          if (!arg.cheap && arg !== args[0]) code.branch(end, decided);
          const operand = arg.emit();
          const matches = decisive ? operand.parts[0] : i32.eqz(operand.parts[0]);
          code.set(decided, i32.or(decided, operand.valid ? i32.and(operand.valid, matches) : matches));
          if (operand.valid) code.set(allValid, i32.and(allValid, operand.valid));
          nullable ||= operand.valid !== undefined;
        }
      });
      const value = decisive ? decided : code.let(i32.eqz(decided));
      return { type: BOOLEAN, parts: [value], valid: nullable ? code.let(i32.or(decided, allValid)) : undefined };
    },
    overColumns(batch, args, scratch) {
      const { kernels } = scratch.heap;
      const [decided, anyNull] = [scratch.allocateFilled(batch.rows, 0), scratch.allocateFilled(batch.rows, 0)];
      const [open, chosen, spare] = [0, 1, 2].map(() => scratch.allocate(batch.rows * 4));
      kernels.fillSequence(open, 0, batch.rows);
      const mark = scratch.mark();
      for (let i = 0, rows = batch.rows; i < args.length && rows > 0; i++, scratch.rewind(mark)) {
        const column = args[i](selectBatch(batch, open, rows, scratch));
        const nulls = invertFlags(validityOf(column, rows, scratch), rows, scratch);
        kernels.copyBytes(spare, open, rows * 4);
        kernels.raiseFlags(anyNull, chosen, kernels.splitSelection(chosen, spare, nulls, rows));
        const settled = kernels.splitSelection(chosen, open, flagsWhere(column, decisive, rows, scratch), rows);
        kernels.raiseFlags(decided, chosen, settled);
        rows -= settled;
      }
      const validity = invertFlags(anyNull, batch.rows, scratch);
      kernels.orFlags(validity, validity, decided, batch.rows);
      return flatVector(BOOLEAN, batch.rows, decisive ? decided : invertFlags(decided, batch.rows, scratch), validity);
    },
  };
}

const [AND, OR] = [connective(false), connective(true)];

const CONDITIONS: Domain = { description: '"BOOLEAN"', fallback: BOOLEAN, includes: ({ kind }) => kind === 'boolean' };

/** A chain is checked as the binary operators that it stands for, from the left. */
function conditions(args: readonly Expression[], site: CallSite): Expression[] {
  args.slice(1).forEach((right, i) => {
    const pair = [i === 0 ? args[0] : literal(true, BOOLEAN), right];
    if (pair.some(({ type }) => type.kind !== 'boolean' && type.kind !== 'null'))
      coerceOperands(pair, CONDITIONS, modeOf(site), site);
  });
  return args.map((_, index) => coerceArgument(args, index, BOOLEAN, site));
}

function nullTest(wanted: 'null' | 'value'): EmittedWithNulls {
  return {
    cheap: true,
    emitWithNulls(code, [arg]) {
      const valid = validOf(arg.emit());
      return { type: BOOLEAN, parts: [wanted === 'value' ? valid : code.let(i32.eqz(valid))] };
    },
  };
}

export const logicFunctions = [
  {
    name: 'and',
    parameters: ['left', 'right', '...more'],
    doc: 'False if any condition is false, or else null if any is null, or else true.',
    display: (args) => args.reduce((left, right) => `(${left} AND ${right})`),
    resolve: (args, site) => and(...conditions(args, site)),
    implement: () => AND,
  },
  {
    name: 'or',
    parameters: ['left', 'right', '...more'],
    doc: 'True if any condition is true, or else null if any is null, or else false.',
    display: (args) => args.reduce((left, right) => `(${left} OR ${right})`),
    resolve: (args, site) => or(...conditions(args, site)),
    implement: () => OR,
  },
  {
    name: 'not',
    aliases: ['!'],
    parameters: ['condition'],
    doc: 'The opposite of a condition.',
    display: ([condition]) => `(NOT ${condition})`,
    resolve: (args, site) => not(conditions(args, site)[0]),
    implement: () => ({ cheap: true, emit: (_, { parts }) => i32.eqz(parts[0]) }),
  },
  {
    name: 'isnull',
    parameters: ['value'],
    doc: 'Whether a value is null.',
    display: ([value]) => `(${value} IS NULL)`,
    resolve: ([value]) => isNull(value),
    implement: () => nullTest('null'),
  },
  {
    name: 'isnotnull',
    parameters: ['value'],
    doc: 'Whether a value is not null.',
    display: ([value]) => `(${value} IS NOT NULL)`,
    resolve: ([value]) => isNotNull(value),
    implement: () => nullTest('value'),
  },
] as const satisfies readonly ScalarFunction[];
