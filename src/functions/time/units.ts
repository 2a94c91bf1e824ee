// Adding and counting in a unit that the query names.
import { Code } from '../../codegen/code.js';
import { f64, select, type Wasm } from '../../codegen/instructions.js';
import type { Operand } from '../../codegen/operand.js';
import { sparkError } from '../../errors/spark-error.js';
import { call, type Expression, literal, TRUE } from '../../plan/expression.js';
import { MICROSECONDS_PER } from '../../types/calendar.js';
import {
  BOOLEAN,
  DATE,
  dayTimeInterval,
  DOUBLE,
  LONG,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  yearMonthInterval,
} from '../../types/data-type.js';
import { castTo, coerceArgument } from '../coercion.js';
import type { CallSite, ScalarFunction } from '../definition.js';
import { internalFunction } from '../internal-function.js';
import { FLOOR } from '../numbers/decimal-layout.js';
import { divideRounding, toLong } from '../numbers/integer-code.js';
import { fromCount } from './epoch.js';
import { datetimeOverflow, DAY, exactCall, sinceStartOf } from './exact.js';
import { addInterval, implementShift } from './shifting.js';

/** In microseconds. */
export const CLOCK_UNITS = new Map([
  ['microsecond', 1n],
  ['millisecond', 1000n],
  ['second', MICROSECONDS_PER.second],
  ['minute', MICROSECONDS_PER.minute],
  ['hour', MICROSECONDS_PER.hour],
]);

const DAY_UNITS = new Map([
  ['day', MICROSECONDS_PER.day],
  ['dayofyear', MICROSECONDS_PER.day],
  ['week', 7n * MICROSECONDS_PER.day],
]);

const MONTH_UNITS = new Map([
  ['month', 1n],
  ['quarter', 3n],
  ['year', 12n],
]);

/** `size` is in months for the units from month on, and otherwise in microseconds. */
function unitOf(functionName: string, unit: Expression, site: CallSite): { name: string; size: bigint } {
  const known = new Map([...MONTH_UNITS, ...DAY_UNITS, ...CLOCK_UNITS]);
  if (functionName === 'timestampdiff') known.delete('dayofyear');
  const written = site.constantValue(unit);
  const name = typeof written === 'string' ? written.toLowerCase() : '';
  const size = known.get(name);
  if (size) return { name, size };
  const units = [...known.keys()].join(', ').toUpperCase();
  throw sparkError(
    'INVALID_PARAMETER_VALUE.DATETIME_UNIT',
    { functionName, invalidValue: `'${name}'`, units },
    site.origin,
  );
}

/** Hours and less pass as real time. Days and more move the wall clock. */
function resolveAdd(args: readonly Expression[], site: CallSite): Expression {
  const { name, size } = unitOf('timestampadd', args[0], site);
  const intervalType = MONTH_UNITS.has(name)
    ? yearMonthInterval()
    : dayTimeInterval('day', DAY_UNITS.has(name) ? 'day' : 'second');
  const interval = fromCount(coerceArgument(args, 1, LONG, site), size, intervalType, site);
  const time = args[2].type.kind === 'timestampNtz' ? args[2] : coerceArgument(args, 2, TIMESTAMP, site);
  return CLOCK_UNITS.has(name)
    ? exactCall('timestampadd', [time, interval], time.type, site)
    : addInterval([time, interval], site, 'ansi', 'timestampadd');
}

function resolveDifference(args: readonly Expression[], site: CallSite): Expression {
  const { name, size } = unitOf('timestampdiff', args[0], site);
  const [start, end] = [1, 2].map((i) => castTo(coerceArgument(args, i, TIMESTAMP, site), TIMESTAMP_NTZ, site));
  const length = exactCall(MONTH_UNITS.has(name) ? 'whole_months' : 'time_difference', [end, start], LONG, site);
  return exactCall('div', [length, literal(size, LONG)], LONG, site);
}

/** A date, and the real time since its midnight. */
function dayAndTime(args: readonly Expression[], index: number, site: CallSite): Expression[] {
  if (args[index].type.kind === 'date') return [args[index], literal(0n, LONG)];
  const instant = coerceArgument(args, index, TIMESTAMP, site);
  const date = castTo(instant, DATE, site);
  return [date, exactCall('time_difference', [instant, castTo(date, TIMESTAMP, site)], LONG, site)];
}

function emitMonthsBetween(code: Code, ...operands: Operand[]): Wasm {
  const values = operands.map(({ parts }) => parts[0]);
  const months = code.call('fractionalMonths', 'f64', ...values.slice(0, 4).map(toLong));
  const rounded = f64.div(f64.floor(f64.add(f64.mul(months, f64.const(1e8)), f64.const(0.5))), f64.const(1e8));
  return select(values[4], rounded, months);
}

export const units = [
  {
    name: 'timestampadd',
    aliases: ['timestamp_add'],
    parameters: ['=unit', 'quantity', 'timestamp'],
    doc: 'A timestamp some units later. The unit is one from `YEAR` to `MICROSECOND`.',
    display: (args) => `timestampadd(${args.join(', ')})`,
    resolve: resolveAdd,
    implement: (shift) => implementShift(shift, () => datetimeOverflow('`timestampadd`')),
  },
  {
    name: 'timestampdiff',
    aliases: ['timestamp_diff'],
    parameters: ['=unit', 'start', 'end'],
    doc: "The whole units from `start` to `end`, as the session's clocks show them.",
    display: (args) => `timestampdiff(${args.join(', ')})`,
    resolve: resolveDifference,
  },
  internalFunction('whole_months', () => ({
    emit(code, ...times) {
      const parts = times.flatMap(({ parts: [time] }) => [
        divideRounding(code, time, DAY, FLOOR),
        sinceStartOf(code, time, DAY),
      ]);
      return code.call('wholeMonths', 'i64', ...parts);
    },
  })),
  {
    name: 'months_between',
    parameters: ['end', 'start', 'roundOff?'],
    doc: 'The months from `start` to `end`, with a fraction in months of 31 days, rounded to 8 digits unless `roundOff` is false.',
    display: ([end, start, roundOff = 'true']) => `months_between(${end}, ${start}, ${roundOff})`,
    resolve(args, site) {
      const roundOff = args.length > 2 ? coerceArgument(args, 2, BOOLEAN, site) : TRUE;
      return call('months_between', [...dayAndTime(args, 0, site), ...dayAndTime(args, 1, site), roundOff], DOUBLE);
    },
    implement: () => ({ emit: emitMonthsBetween }),
  },
] as const satisfies readonly ScalarFunction[];
