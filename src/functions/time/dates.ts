import type { Code } from '../../codegen/code.js';
import type { Emitted } from '../../codegen/implementation.js';
import { i32, i64, type Wasm } from '../../codegen/instructions.js';
import type { Operand } from '../../codegen/operand.js';
import { sparkError } from '../../errors/spark-error.js';
import type { EvalMode, Expression } from '../../plan/expression.js';
import { DATE, INTEGER } from '../../types/data-type.js';
import { coerceArgument, wrongArgument } from '../coercion.js';
import { type CallSite, modeOf, type ScalarFunction } from '../definition.js';
import { toLong } from '../numbers/integer-code.js';
import { coercedCall } from '../coerced-call.js';
import { exactCall, narrowToDate } from './exact.js';

export function resolveDayShift(
  name: 'date_add' | 'date_sub',
  args: readonly Expression[],
  site: CallSite,
  mode?: EvalMode,
): Expression {
  if (!['byte', 'short', 'integer', 'string', 'null'].includes(args[1].type.kind)) {
    throw wrongArgument(args, 1, '"INT", "SMALLINT" or "TINYINT"', site);
  }
  const coerced = [coerceArgument(args, 0, DATE, site), coerceArgument(args, 1, INTEGER, site)];
  return exactCall(name, coerced, DATE, site, mode);
}

function shiftDays(operation: 'add' | 'sub'): Emitted {
  return {
    emit: (code, date, days) => narrowToDate(code, i64[operation](toLong(date.parts[0]), toLong(days.parts[0]))),
  };
}

function emitMakeDate(code: Code, ...fields: Operand[]): Wasm {
  const [year, month, day] = fields.map(({ parts }) => parts[0]);
  const isPast = (field: Wasm, most: Wasm): Wasm => i32.ge_u(i32.sub(field, i32.const(1)), most);
  const isInvalid = i32.or(isPast(month, i32.const(12)), isPast(day, code.call('daysInMonth', 'i32', year, month)));
  code.rejectIf(isInvalid, fields, (...values) => {
    const [year, month, day] = values as number[];
    return sparkError('DATETIME_FIELD_OUT_OF_BOUNDS.WITHOUT_SUGGESTION', { year, month, day });
  });
  return narrowToDate(code, code.call('daysFromCivil', 'i64', year, month, day));
}

export const dates = [
  {
    name: 'date_add',
    aliases: ['dateadd'],
    parameters: ['date', 'days'],
    doc: 'The date some days later.',
    display: (args) => `date_add(${args.join(', ')})`,
    resolve: (args, site) => resolveDayShift('date_add', args, site),
    implement: () => shiftDays('add'),
  },
  {
    name: 'date_sub',
    parameters: ['date', 'days'],
    doc: 'The date some days earlier.',
    resolve: (args, site) => resolveDayShift('date_sub', args, site),
    implement: () => shiftDays('sub'),
  },
  {
    name: 'datediff',
    aliases: ['date_diff'],
    parameters: ['end', 'start'],
    doc: 'The days from `start` to `end`.',
    resolve: (args, site) => coercedCall('datediff', args, [DATE], INTEGER, site),
    implement: () => ({ cheap: true, emit: (_, end, start) => i32.sub(end.parts[0], start.parts[0]) }),
  },
  {
    name: 'add_months',
    parameters: ['date', 'months'],
    doc: "The date some months later. A day that the month lacks becomes the month's last.",
    resolve: (args, site) => ({ ...coercedCall('add_months', args, [DATE, INTEGER], DATE, site), mode: 'ansi' }),
    implement: () => ({
      emit: (code, date, months) =>
        narrowToDate(code, code.call('addMonths', 'i64', toLong(date.parts[0]), months.parts[0])),
    }),
  },
  {
    name: 'last_day',
    parameters: ['date'],
    doc: "The last day of a date's month.",
    resolve: (args, site) => exactCall('last_day', [coerceArgument(args, 0, DATE, site)], DATE, site),
    implement: () => ({
      emit: (code, date) => narrowToDate(code, code.call('lastDayOfMonth', 'i64', toLong(date.parts[0]))),
    }),
  },
  {
    name: 'make_date',
    parameters: ['year', 'month', 'day'],
    doc: 'The date with these fields.',
    resolve(args, site) {
      const made = coercedCall('make_date', args, [INTEGER], DATE, site);
      return { ...made, mode: modeOf(site), nullable: made.nullable || !site.settings.ansi };
    },
    implement: () => ({ emit: emitMakeDate }),
  },
] as const satisfies readonly ScalarFunction[];
