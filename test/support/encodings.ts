import fc from 'fast-check';
import { expect } from 'vitest';
import { readValues, vectorOf } from '../../src/columns/values.js';
import { dictionaryVector, withSelection } from '../../src/columns/vector.js';
import { createEvaluator } from '../../src/functions/registry.js';
import { withWorkspace } from './workspace.js';

const ENCODINGS = ['flat', 'selection', 'dictionary', 'both'];

/** A column of the values. Each step of indirection reverses their order, so that skipping one shows. */
export function encodedVector(type, values, encoding, arena) {
  const backwards = () => arena.store(new Uint8Array(Uint32Array.from(values.keys()).reverse().buffer));
  const isReversed = encoding === 'selection' || encoding === 'dictionary';
  let vector = vectorOf(type, isReversed ? values.toReversed() : values, arena);
  if (encoding === 'dictionary' || encoding === 'both') vector = dictionaryVector(vector, backwards());
  return encoding === 'selection' || encoding === 'both' ? withSelection(vector, backwards()) : vector;
}

/** The value of a bound expression for each row. `variant` picks the encoding of each column. */
function evaluateEncoded(expression, types, rows, variant) {
  return withWorkspace((workspace) => {
    const columns = types.map((type, i) => {
      const values = rows.map((row) => row[i]);
      return encodedVector(type, values, ENCODINGS[(variant >> (2 * (i % 8))) & 3], workspace.arena);
    });
    const column = createEvaluator(workspace).column(expression, types.length)({ rows: rows.length, columns });
    return readValues(column, rows.length, workspace.heap);
  });
}

/** Checks cases `{ expression, types, rows, reference }` in random encodings. The reference takes a row's values. */
export function assertMatchesReference(cases, numRuns = 100) {
  fc.assert(
    fc.property(cases, fc.nat(0xffff), ({ expression, types, rows, reference }, variant) => {
      const results = evaluateEncoded(expression, types, rows, variant);
      expect(results).toEqual(rows.map((row) => reference(...row)));
      if (!expression.nullable) expect(results).not.toContain(null);
    }),
    { numRuns },
  );
}

/** The reference, but null where an argument is. */
export function nullIfAnyNull(reference) {
  return (...args) => (args.includes(null) ? null : reference(...args));
}
