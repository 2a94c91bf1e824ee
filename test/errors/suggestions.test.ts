import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editDistance, nearestNames } from '../../src/errors/suggestions.js';

test('the nearest names come first, whatever their case', () => {
  expect(nearestNames('ORIGN', ['dest', 'origin', 'Orig', 'origin'], 2)).toEqual(['origin', 'Orig']);
  expect(nearestNames('a', [])).toEqual([]);
});

test('the distance is the least number of slips', () => {
  const reference = (a, b) => {
    if (!a || !b) return a.length + b.length;
    const swapped = a.length > 1 && a[0] === b[1] && a[1] === b[0];
    return Math.min(
      reference(a.slice(1), b) + 1,
      reference(a, b.slice(1)) + 1,
      reference(a.slice(1), b.slice(1)) + Number(a[0] !== b[0]),
      swapped ? reference(a.slice(2), b.slice(2)) + 1 : Infinity,
    );
  };
  const name = fc.string({ unit: fc.constantFrom(...'abc'), maxLength: 6 });
  fc.assert(fc.property(name, name, (a, b) => void expect(editDistance(a, b)).toBe(reference(a, b))));
});
