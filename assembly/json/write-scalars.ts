// Text is written backwards from `end`, and each function returns where it starts; or 0, to leave the value to the caller.
import {
  BOOLEAN_VALUES,
  DATE_VALUES,
  DECIMAL_VALUES,
  FLOATING_VALUES,
  INTEGER_VALUES,
  LOCAL_TIMESTAMP_VALUES,
  MAX_SCALAR_BYTES,
  TIMESTAMP_VALUES,
} from '../../src/json/json-layout';
import { isValid } from '../columns/flags';
import { viewAt, writeView } from '../columns/views';
import { MINUS, PLUS, POINT, powerOfTen } from '../csv/digits';
import { prependByte, prependDate, prependDigits, prependNumber } from '../numbers/text';
import { dayOfMonth, monthOf, yearOf } from '../time/calendar';
import { FALSE_WORD, TRUE_WORD } from './scalars';
import { COLON, QUOTE } from './tokens';

const UPPER_T: u8 = 0x54;
const UPPER_Z: u8 = 0x5a;
const DAY_MICROSECONDS: i64 = 86_400_000_000;
/** The years 1 to 9999, in days since 1970. */
const FIRST_DAY: i64 = -719162;
const LAST_DAY: i64 = 2932896;
/** Java writes a decimal with an exponent below a millionth. */
const MAX_PLAIN_SCALE: u32 = 6;

function loadInteger(at: usize, width: u32): i64 {
  return width == 8 || width == 16
    ? load<i64>(at)
    : width == 4
      ? load<i32>(at)
      : width == 2
        ? load<i16>(at)
        : load<i8>(at);
}

function prependBoolean(end: usize, value: bool): usize {
  store<u64>(end - 8, value ? TRUE_WORD << 32 : FALSE_WORD << 24);
  return end - (value ? 4 : 5);
}

function prependDecimal(end: usize, at: usize, width: u32, scale: u32): usize {
  const unscaled = load<i64>(at);
  if (scale > 18 || (width == 16 && load<i64>(at, 8) != unscaled >> 63)) return 0;
  if (scale > MAX_PLAIN_SCALE && u64(abs(unscaled)) < powerOfTen(scale - MAX_PLAIN_SCALE)) return 0;
  return prependNumber(end, unscaled, scale);
}

/** The numbers that Java writes without an exponent, if up to 15 digits read back as the same one. */
function prependFloating(end: usize, value: f64, isSingle: bool): usize {
  if (reinterpret<u64>(value) != 0 && !(abs(value) >= 1e-3 && abs(value) < 1e7)) return 0;
  for (let scale = 1, power: f64 = 10; abs(value) * power < 1e15; scale++, power *= 10) {
    const digits = nearest(value * power);
    if ((isSingle ? f64(f32(digits / power)) : digits / power) == value) return prependNumber(end, i64(digits), scale);
  }
  return 0;
}

function prependDay(end: usize, days: i64): usize {
  if (days < FIRST_DAY || days > LAST_DAY) return 0;
  return prependByte(prependDate(end, yearOf(days), monthOf(days), dayOfMonth(days)), QUOTE);
}

function prependMinutes(end: usize, minutes: u32): usize {
  return prependDigits(prependByte(prependDigits(end, minutes % 60, 2), COLON), minutes / 60, 2);
}

function prependLocalTime(end: usize, local: i64): usize {
  const days = local / DAY_MICROSECONDS - i64(local % DAY_MICROSECONDS < 0);
  const milliseconds = u32((local - days * DAY_MICROSECONDS) / 1000);
  end = prependByte(prependDigits(end, milliseconds % 1000, 3), POINT);
  end = prependByte(prependDigits(end, (milliseconds / 1000) % 60, 2), COLON);
  return prependDay(prependByte(prependMinutes(end, milliseconds / 60_000), UPPER_T), days);
}

function prependTimestamp(end: usize, instant: i64, offset: i32): usize {
  if (offset % 60 != 0) return 0;
  if (offset == 0) end = prependByte(end, UPPER_Z);
  else end = prependByte(prependMinutes(end, abs(offset) / 60), offset < 0 ? MINUS : PLUS);
  return prependLocalTime(end, instant + i64(offset) * 1_000_000);
}

/**
 * Writes the common forms of a flat column as JSON, each in `MAX_SCALAR_BYTES` of `text`, and a view of each, empty
 * for a null. Lists the rows that it left, and counts them. `offsets` has each timestamp's in seconds, or is 0 for UTC.
 */
export function jsonWriteScalars(
  views: usize,
  leftOver: usize,
  text: usize,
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
    const end = text + (row + 1) * MAX_SCALAR_BYTES;
    const quote = prependByte(end, QUOTE);
    let start: usize = 0;
    if (!inline.always(isValid(validity, row))) start = end;
    else if (form == INTEGER_VALUES) start = prependNumber(end, loadInteger(values, width), 0);
    else if (form == DECIMAL_VALUES) start = prependDecimal(end, values, width, scale);
    else if (form == FLOATING_VALUES)
      start = prependFloating(end, width == 4 ? f64(load<f32>(values)) : load<f64>(values), width == 4);
    else if (form == BOOLEAN_VALUES) start = prependBoolean(end, load<bool>(values));
    else if (form == DATE_VALUES) start = prependDay(quote, load<i32>(values));
    else if (form == LOCAL_TIMESTAMP_VALUES) start = prependLocalTime(quote, load<i64>(values));
    else if (form == TIMESTAMP_VALUES)
      start = prependTimestamp(quote, load<i64>(values), offsets ? load<i32>(offsets + (row << 2)) : 0);
    if (start == 0) store<u32>(leftOver + (count++ << 2), row);
    else inline.always(writeView(viewAt(views, row), start, u32(end - start)));
  }
  return count;
}
