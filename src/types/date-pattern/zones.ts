// Offsets and the names of zones, as patterns write them.
import { MICROSECONDS_PER } from '../calendar.js';
import { fixedOffset, isTimeZone, toLocalMicroseconds } from '../time-zone.js';
import type { FieldToken } from './tokens.js';

/** A region, then the short and the long name of its winter time and of its summer time. */
const NAMED_ZONES = [
  'UTC|UTC|Coordinated Universal Time',
  'GMT|GMT|Greenwich Mean Time',
  'America/Los_Angeles|PST|Pacific Standard Time|PDT|Pacific Daylight Time',
  'America/Denver|MST|Mountain Standard Time|MDT|Mountain Daylight Time',
  'America/Chicago|CST|Central Standard Time|CDT|Central Daylight Time',
  'America/New_York|EST|Eastern Standard Time|EDT|Eastern Daylight Time',
  'America/Halifax|AST|Atlantic Standard Time|ADT|Atlantic Daylight Time',
  'America/St_Johns|NST|Newfoundland Standard Time|NDT|Newfoundland Daylight Time',
  'America/Anchorage|AKST|Alaska Standard Time|AKDT|Alaska Daylight Time',
  'Pacific/Honolulu|HST|Hawaii-Aleutian Standard Time',
  'America/Sao_Paulo|BRT|Brasilia Standard Time|BRST|Brasilia Summer Time',
  'Europe/London|BST|British Summer Time',
  'Europe/Lisbon|WET|Western European Standard Time|WEST|Western European Summer Time',
  'Europe/Paris|CET|Central European Standard Time|CEST|Central European Summer Time',
  'Europe/Bucharest|EET|Eastern European Standard Time|EEST|Eastern European Summer Time',
  'Europe/Moscow|MSK|Moscow Standard Time',
  'Africa/Johannesburg|SAST|South Africa Standard Time',
  'Africa/Lagos|WAT|West Africa Standard Time',
  'Africa/Nairobi|EAT|East Africa Time',
  'Asia/Karachi|PKT|Pakistan Standard Time',
  'Asia/Kolkata|IST|India Standard Time',
  'Asia/Singapore|SGT|Singapore Standard Time',
  'Asia/Hong_Kong|HKT|Hong Kong Standard Time',
  'Asia/Shanghai|CST|China Standard Time',
  'Asia/Seoul|KST|Korean Standard Time',
  'Asia/Tokyo|JST|Japan Standard Time',
  'Australia/Perth|AWST|Australian Western Standard Time',
  'Australia/Adelaide|ACST|Australian Central Standard Time|ACDT|Australian Central Daylight Time',
  'Australia/Sydney|AEST|Australian Eastern Standard Time|AEDT|Australian Eastern Daylight Time',
  'Pacific/Auckland|NZST|New Zealand Standard Time|NZDT|New Zealand Daylight Time',
].map((line) => line.split('|'));

const two = (value: number): string => String(value).padStart(2, '0');

function offsetText(offset: number, separator: string, fewestParts: number, mostParts: number): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, size % 60].slice(0, mostParts);
  while (parts.length > fewestParts && parts.at(-1) === 0) parts.pop();
  return (offset < 0 ? '-' : '+') + parts.map(two).join(separator);
}

interface OffsetStyle {
  readonly format: (offset: number) => string;
  /** Sticky, with groups for the sign, hours, minutes and seconds. */
  readonly syntax: RegExp;
}

function localizedStyle(isLong: boolean): OffsetStyle {
  const digits = (offset: number): string =>
    isLong ? offsetText(offset, ':', 2, 3) : offsetText(offset, ':', 1, 3).replace(/(?<=[+-])0/, '');
  return {
    format: (offset) => (offset === 0 ? 'GMT' : `GMT${digits(offset)}`),
    syntax: isLong ? /GMT(?:([+-])(\d\d):(\d\d)(?::(\d\d))?)?/iy : /GMT(?:([+-])(\d\d?)(?::(\d\d)(?::(\d\d))?)?)?/iy,
  };
}

/** For the letters O, X, x and Z. */
export function offsetStyle({ letter, count }: FieldToken): OffsetStyle {
  if (letter === 'O' || (letter === 'Z' && count === 4)) return localizedStyle(count === 4);
  if (letter === 'Z')
    return offsetStyle({ kind: 'field', letter: count === 5 ? 'X' : 'x', count: count === 5 ? 5 : 2 });
  const separator = count === 3 || count === 5 ? ':' : '';
  const part = `(?:${separator}(\\d\\d))`;
  const rest = count === 1 ? `${part}?` : count < 4 ? part : `${part}${part}?`;
  return {
    format: (offset) =>
      offset === 0 && letter === 'X' ? 'Z' : offsetText(offset, separator, count === 1 ? 1 : 2, count < 4 ? 2 : 3),
    syntax: new RegExp(`([+-])(\\d\\d)${rest}${letter === 'X' ? '|Z' : ''}`, 'iy'),
  };
}

/** The id as Java normalises it. */
export function zoneId(zone: string): string {
  const offset = fixedOffset(zone);
  const prefix = /^(UTC|GMT|UT|)[+-]/.exec(zone)?.[1];
  if (offset === undefined || prefix === undefined) return zone;
  return offset === 0 ? prefix || 'Z' : prefix + offsetText(offset, ':', 2, 3);
}

const nameFormats = new Map<string, Intl.DateTimeFormat>();

function intlName(zone: string, timeZoneName: Intl.DateTimeFormatOptions['timeZoneName'], instant: bigint): string {
  const key = `${timeZoneName} ${zone}`;
  if (!nameFormats.has(key)) nameFormats.set(key, new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName }));
  const milliseconds = Math.max(-8e15, Math.min(8e15, Number(instant / 1000n)));
  const parts = nameFormats.get(key)!.formatToParts(milliseconds);
  return parts.find((part) => part.type === 'timeZoneName')!.value;
}

/** `Intl` has no names before 1970. The winter or the summer of that year stands in, whichever has the nearer offset. */
function namedInstant(zone: string, instant: bigint): bigint {
  const [january, july] = [15n * MICROSECONDS_PER.day, 196n * MICROSECONDS_PER.day];
  if (instant >= january) return instant;
  const offsetAt = (time: bigint): number => Number(toLocalMicroseconds(time, zone) - time);
  const distance = (time: bigint): number => Math.abs(offsetAt(time) - offsetAt(instant));
  return distance(july) < distance(january) ? july : january;
}

/** For the letters z and v. A zone without a well-known short name has its offset for one. */
export function zoneName({ letter, count }: FieldToken, zone: string, instant: bigint): string {
  if (fixedOffset(zone) !== undefined && !/(?:UTC|GMT)$/.test(zone)) return zoneId(zone);
  if (zone.endsWith('GMT')) return count === 4 ? 'Greenwich Mean Time' : 'GMT';
  if (letter === 'v' && !zone.endsWith('UTC'))
    return intlName(zone, count === 4 ? 'longGeneric' : 'shortGeneric', instant);
  const long = intlName(zone, 'long', namedInstant(zone, instant));
  if (count === 4) return long;
  const names = NAMED_ZONES.find((entry) => entry.includes(long));
  return names ? names[names.indexOf(long) - 1] : intlName(zone, 'longOffset', instant);
}

const WRITTEN_OFFSET = /(?:UTC|GMT|UT)?[+-]\d\d:\d\d(?::\d\d)?/y;
const WRITTEN_REGION = /[A-Za-z]\w*(?:\/[A-Za-z][\w+-]*)*/y;

function matchAt(syntax: RegExp, text: string, position: number): string | undefined {
  syntax.lastIndex = position;
  return syntax.exec(text)?.[0];
}

/** The zone that is written at a place, for the letters V, v and z, and how many characters it takes. */
export function readZone(
  token: FieldToken,
  text: string,
  position: number,
): [zone: string, length: number] | undefined {
  const offset = matchAt(WRITTEN_OFFSET, text, position);
  if (offset) return isTimeZone(offset) ? [offset, offset.length] : undefined;
  const word = matchAt(WRITTEN_REGION, text, position);
  if (word === undefined) return undefined;
  if (token.letter !== 'V') {
    for (const [region, ...names] of NAMED_ZONES) {
      const name = names.find((name, i) => {
        const written = i % 2 === 0 ? word : token.count === 4 ? text.slice(position, position + name.length) : '';
        return written.toUpperCase() === name.toUpperCase();
      });
      if (name) return [region, name.length];
    }
  }
  return isTimeZone(word) ? [word, word.length] : undefined;
}
