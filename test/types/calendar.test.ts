import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { civilFromDays, daysFromCivil } from '../../src/types/calendar.js';
import { fixedOffset, isTimeZone, toInstant, toLocalMicroseconds } from '../../src/types/time-zone.js';

const at = (text) => BigInt(Date.parse(`${text}Z`)) * 1000n;
const HOUR = 3_600_000_000n;

describe('the calendar', () => {
  test('agrees with Date on every day of a whole cycle', () => {
    for (let days = -73_050; days < 73_050; days++) {
      const [date, { year, month, day }] = [new Date(days * 86_400_000), civilFromDays(days)];
      if (year === date.getUTCFullYear() && month === date.getUTCMonth() + 1 && day === date.getUTCDate()) continue;
      expect.fail(`Day ${days} is not ${year}-${month}-${day}.`);
    }
  });

  test('numbers every 32-bit day both ways', () => {
    fc.assert(
      fc.property(fc.integer(), (days) => {
        const { year, month, day } = civilFromDays(days);
        expect(daysFromCivil(year, month, day)).toBe(days);
      }),
    );
  });
});

describe('time zones', () => {
  test('offsets are read in all their spellings', () => {
    const zones = ['Z', 'Etc/UTC', '+1', 'GMT-01:30', 'UTC+0530', '-01:02:03', 'EST', '+18:01', '+1:60', 'Asia/Tokyo'];
    expect(zones.map(fixedOffset)).toEqual([0, 0, 3600, -5400, 19800, -3723, -18000, undefined, undefined, undefined]);
  });

  test('names are checked with their letter case', () => {
    expect(['Europe/Paris', 'PST', 'Asia/Kolkata'].every(isTimeZone)).toBe(true);
    expect(['europe/paris', 'Europe/PARIS', 'utc', 'Mars/Olympus', ''].some(isTimeZone)).toBe(false);
  });

  test('a skipped time moves forward by the gap', () => {
    expect(toInstant(at('2021-03-14T02:30'), 'America/New_York')).toBe(at('2021-03-14T07:30'));
    expect(toInstant(at('2011-12-30T12:00'), 'Pacific/Apia')).toBe(at('2011-12-30T22:00'));
  });

  test('a repeated time is the first, unless the later offset is preferred', () => {
    expect(toInstant(at('2021-11-07T01:30'), 'America/New_York')).toBe(at('2021-11-07T05:30'));
    expect(toInstant(at('2021-11-07T01:30'), 'America/New_York', -5n * HOUR)).toBe(at('2021-11-07T06:30'));
  });

  test('the offset changes at the very microsecond', () => {
    const change = at('2021-03-28T01:00');
    expect(toLocalMicroseconds(change - 1n, 'Europe/Paris')).toBe(change - 1n + HOUR);
    expect(toLocalMicroseconds(change, 'Europe/Paris')).toBe(change + 2n * HOUR);
  });

  test('any instant survives the way to the wall clock and back', () => {
    const zones = fc.constantFrom('America/Los_Angeles', 'Australia/Lord_Howe', 'Africa/Casablanca', '+05:45');
    const instants = fc.oneof(fc.bigInt(-(2n ** 52n), 2n ** 52n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n));
    fc.assert(
      fc.property(zones, instants, (zone, instant) => {
        const local = toLocalMicroseconds(instant, zone);
        expect(toInstant(local, zone, local - instant)).toBe(instant);
      }),
    );
  });
});
