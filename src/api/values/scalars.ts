import { sparkError } from '../../errors/spark-error.js';
import { NANOSECONDS_PER_MICROSECOND } from '../../types/calendar.js';
import type { DataType } from '../../types/data-type.js';
import { quoteName } from '../../types/type-names.js';
import type { CalendarIntervalValue, Value } from '../../types/value.js';
import { LocalDate, LocalDateTime, MILLISECONDS_PER_DAY, Timestamp } from './dates.js';
import { Decimal } from './decimal.js';
import { CalendarInterval, Duration, Period } from './intervals.js';
import { LocalTime } from './local-time.js';

export type Convert = (value: Value) => unknown;

/** For a value that is not null, nested or a variant. None where the engine's value is already the user's. */
export function presentScalar(type: DataType, column: string): Convert | undefined {
  switch (type.kind) {
    case 'decimal':
      return (value) => new Decimal(value as bigint, type.scale);
    case 'date':
      return (value) => validDate(new LocalDate((value as number) * MILLISECONDS_PER_DAY), column);
    case 'timestamp':
      return (value) => validDate(Timestamp.fromMicroseconds(value as bigint), column);
    case 'timestampNtz':
      return (value) => validDate(LocalDateTime.fromMicroseconds(value as bigint), column);
    case 'time':
      return (value) => new LocalTime((value as bigint) / NANOSECONDS_PER_MICROSECOND);
    case 'yearMonthInterval':
      return (value) => new Period(value as number);
    case 'dayTimeInterval':
      return (value) => new Duration(value as bigint);
    case 'calendarInterval':
      return (value) => new CalendarInterval(...(value as CalendarIntervalValue));
    default:
      return undefined;
  }
}

function validDate(date: Date, column: string): Date {
  if (Number.isNaN(date.getTime())) throw sparkError('DATE_OUT_OF_RANGE', { column: quoteName(column) });
  return date;
}
