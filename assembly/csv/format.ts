// Values as text. It is written backwards from `end`, and each function returns where it starts.
import { FROM_BOOLEAN, FROM_DATE, FROM_DECIMAL, FROM_FLOATING, SLOT_BYTES } from '../../src/csv/write-layout';
import { isValid } from '../columns/flags';
import { viewAt, writeView } from '../columns/views';
import { prependByte, prependDate, prependDigits, prependNumber } from '../numbers/text';
import { dayOfMonth, monthOf, yearOf } from '../time/calendar';
import { FALSE_WORD, TRUE_WORD } from './convert';
import { MINUS, PLUS, POINT, powerOfTen } from './digits';
import { NOT_FORMATTED, prependFloating } from './format-floating';
import { COLON, MICROSECONDS_PER_DAY, UPPER_T, UPPER_Z } from './times';

/** Java gives a decimal an exponent if its first digit comes later than this after the point. */
const MOST_PLAIN_PLACES = 6;
const MAX_SCALE = 18;

function prependBoolean(end: usize, value: bool): usize {
  store<u64>(end - 8, value ? u64(TRUE_WORD) << 32 : FALSE_WORD << 24);
  return end - (value ? 4 : 5);
}

function prependDecimal(end: usize, at: usize, width: u32, scale: i32): usize {
  const value =
    width >= 8 ? load<i64>(at) : width == 4 ? i64(load<i32>(at)) : width == 2 ? i64(load<i16>(at)) : i64(load<i8>(at));
  if (scale > MAX_SCALE || (width == 16 && load<i64>(at, 8) != value >> 63)) return NOT_FORMATTED;
  if (scale > MOST_PLAIN_PLACES && u64(abs(value)) < powerOfTen(scale - MOST_PLAIN_PLACES)) return NOT_FORMATTED;
  return prependNumber(end, value, scale);
}

function prependDay(end: usize, days: i64): usize {
  return prependDate(end, yearOf(days), monthOf(days), dayOfMonth(days));
}

function prependMinutes(end: usize, minutes: u32): usize {
  return prependDigits(prependByte(prependDigits(end, minutes % 60, 2), COLON), minutes / 60, 2);
}

function prependOffset(end: usize, seconds: i32): usize {
  if (abs(seconds) < 60) return prependByte(end, UPPER_Z);
  return prependByte(prependMinutes(end, abs(seconds) / 60), seconds < 0 ? MINUS : PLUS);
}

/** `yyyy-MM-dd'T'HH:mm:ss.SSS` */
function prependLocalTime(end: usize, local: i64): usize {
  const days = local / MICROSECONDS_PER_DAY - i64(local % MICROSECONDS_PER_DAY < 0);
  const milliseconds = u32((local - days * MICROSECONDS_PER_DAY) / 1000);
  end = prependByte(prependDigits(end, milliseconds % 1000, 3), POINT);
  end = prependByte(prependDigits(end, (milliseconds / 1000) % 60, 2), COLON);
  return prependDay(prependByte(prependMinutes(end, milliseconds / 60_000), UPPER_T), days);
}

/**
 * Makes a string column of a flat column, with `SLOT_BYTES` of `slots` for each row. Lists the rows that it left, and
 * counts them. `offsets` has the seconds that each timestamp's zone is ahead, or is absent if they have no zone.
 */
export function csvFormat(
  views: usize,
  slots: usize,
  leftOver: usize,
  values: usize,
  validity: usize,
  rows: u32,
  form: u32,
  width: u32,
  scale: u32,
  offsets: usize,
): u32 {
  let count: u32 = 0;
  for (let row: u32 = 0; row < rows; row++, values += width) {
    if (!inline.always(isValid(validity, row))) continue;
    const end = slots + (row + 1) * SLOT_BYTES;
    let start: usize;
    if (form == FROM_DECIMAL) start = inline.always(prependDecimal(end, values, width, scale));
    else if (form == FROM_DATE) start = prependDay(end, load<i32>(values));
    else if (form == FROM_BOOLEAN) start = prependBoolean(end, load<bool>(values));
    else if (form == FROM_FLOATING)
      start = prependFloating(end, width == 4 ? f64(load<f32>(values)) : load<f64>(values), width == 4);
    else if (offsets == 0) start = prependLocalTime(end, load<i64>(values));
    else {
      const offset = load<i32>(offsets + (row << 2));
      start = prependLocalTime(prependOffset(end, offset), load<i64>(values) + i64(offset) * 1_000_000);
    }
    if (start == NOT_FORMATTED) store<u32>(leftOver + (count++ << 2), row);
    else inline.always(writeView(viewAt(views, row), start, u32(end - start)));
  }
  return count;
}
