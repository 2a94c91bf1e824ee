import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { literal } from '../../../src/plan/expression.js';
import { BINARY, INTEGER, STRING } from '../../../src/types/data-type.js';
import { assertMatchesReference, nullIfAnyNull } from '../../support/encodings.js';
import { columnsOf, evaluate, resolveCall } from '../../support/evaluate.js';

const textOf = (alphabet, maxLength) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength, size: 'max' });
const ARGUMENTS = {
  text: [STRING, fc.oneof(textOf('aab Z', 50), textOf('aaaaaab Zé€😀ßΣ@[`{', 50), textOf('ab é', 5))],
  part: [STRING, fc.oneof(textOf('ab é', 3), textOf('aaaab', 20))],
  number: [INTEGER, fc.integer({ min: -20, max: 40 })],
  anyNumber: [INTEGER, fc.oneof(fc.integer({ min: -20, max: 40 }), fc.constantFrom(0, 2 ** 31 - 1, -(2 ** 31)))],
  bytes: [BINARY, fc.uint8Array({ maxLength: 30 })],
};

function check(name, kinds, reference) {
  const types = kinds.map((kind) => ARGUMENTS[kind][0]);
  const expression = resolveCall(name, columnsOf(types));
  const row = fc.tuple(...kinds.map((kind) => fc.option(ARGUMENTS[kind][1], { freq: 10 })));
  const tables = fc.array(row, { maxLength: 40, size: 'max' });
  assertMatchesReference(
    tables.map((rows) => ({ expression, types, rows, reference })),
    40,
  );
}

function slice(items, position, count) {
  const first = position > 0 ? position - 1 : position < 0 ? items.length + position : 0;
  return items.slice(Math.max(first, 0), Math.max(first + count, 0));
}

function trimStart(characters, set) {
  const first = characters.findIndex((character) => ![...set].includes(character));
  return first < 0 ? [] : characters.slice(first);
}
const trimEnd = (characters, set) => trimStart(characters.toReversed(), set).reverse();

const first = (text, count) => [...text].slice(0, Math.max(count, 0)).join('');
const filler = (text, length, pad) => first(pad.repeat(40), length - [...text].length);

function locate(part, text, from) {
  if (from < 1 || part === '') return Number(from >= 1);
  const found = text.indexOf(part, first(text, from - 1).length);
  return found < 0 ? 0 : [...text.slice(0, found)].length + 1;
}

test.each([
  ['length', ['text'], (text) => [...text].length],
  ['length', ['bytes'], (bytes) => bytes.length],
  ['octet_length', ['text'], (text) => Buffer.byteLength(text)],
  ['upper', ['text'], (text) => text.toUpperCase()],
  ['lower', ['text'], (text) => text.toLowerCase()],
  ['reverse', ['text'], (text) => [...text].reverse().join('')],
  ['contains', ['text', 'part'], (text, part) => text.includes(part)],
  ['startswith', ['text', 'part'], (text, part) => text.startsWith(part)],
  ['endswith', ['text', 'part'], (text, part) => text.endsWith(part)],
  ['instr', ['text', 'part'], (text, part) => locate(part, text, 1)],
  ['substring', ['text', 'anyNumber', 'anyNumber'], (text, from, count) => slice([...text], from, count).join('')],
  ['substring', ['bytes', 'anyNumber', 'anyNumber'], slice],
  ['left', ['text', 'anyNumber'], first],
  ['right', ['text', 'anyNumber'], (text, count) => (count > 0 ? [...text].slice(-count).join('') : '')],
  ['trim', ['text'], (text) => text.trim()],
  ['ltrim', ['part', 'text'], (set, text) => trimStart([...text], set).join('')],
  ['rtrim', ['part', 'text'], (set, text) => trimEnd([...text], set).join('')],
  ['btrim', ['text', 'text'], (text, set) => trimEnd(trimStart([...text], set), set).join('')],
  ['lpad', ['text', 'number', 'part'], (text, length, pad) => filler(text, length, pad) + first(text, length)],
  ['rpad', ['text', 'number', 'part'], (text, length, pad) => first(text, length) + filler(text, length, pad)],
  ['repeat', ['text', 'number'], (text, times) => text.repeat(Math.max(times, 0))],
  ['replace', ['text', 'part', 'text'], (text, search, other) => (search ? text.split(search).join(other) : text)],
  ['concat', ['text', 'part', 'text'], (...texts) => texts.join('')],
  ['concat', ['bytes', 'bytes'], (left, right) => Uint8Array.of(...left, ...right)],
])('%s of %j agrees with JavaScript', (name, kinds, reference) => check(name, kinds, nullIfAnyNull(reference)));

test('locate gives 0 for a null start', () => {
  check('locate', ['part', 'text', 'anyNumber'], (...args) => (args[2] === null ? 0 : nullIfAnyNull(locate)(...args)));
});

test('concat_ws leaves nulls out', () => {
  check('concat_ws', ['part', 'text', 'part', 'text'], (separator, ...texts) =>
    separator === null ? null : texts.filter((text) => text !== null).join(separator),
  );
});

test.each(['concat', 'concat_ws'])('%s takes 10,000 arguments', (name) => {
  const args = [literal('', STRING), ...Array(10_000).fill(columnsOf([STRING])[0])];
  expect(evaluate(resolveCall(name, args), [STRING], [['ab']])).toEqual(['ab'.repeat(10_000)]);
});

test.each(['repeat', 'lpad'])('%s refuses a result that is too long', (name) => {
  const types = [STRING, INTEGER];
  expect(() => evaluate(resolveCall(name, columnsOf(types)), types, [['abc', 2 ** 31 - 1]])).toThrow('STRING_TOO_LONG');
});

describe('LIKE', () => {
  const texts = fc.array(fc.option(fc.oneof(textOf('aaabé%_\n😀', 6), textOf('aaaab', 40))), {
    maxLength: 40,
    size: 'max',
  });
  const patternOf = (units) => fc.array(fc.constantFrom(...units), { maxLength: 7 });
  const patterns = fc.oneof(
    patternOf(['%', '%', 'a', 'b', 'aaaaaaaaa']),
    patternOf(['%', '%', '_', 'a', 'a', 'b', 'é', '😀', '\\%', '\\_', '\\\\']),
  );

  function matches(text, units) {
    const source = units.map((unit) => ({ '%': '.*', _: '.', '\\%': '%', '\\_': '_' })[unit] ?? unit).join('');
    return text === null ? null : new RegExp(`^${source}$`, 'su').test(text);
  }

  test.each(['\\', '§'])('a constant pattern with the escape %s agrees with a regular expression', (escape) => {
    const cases = fc.tuple(texts, patterns).map(([column, units]) => {
      const constants = [units.join('').replaceAll('\\', escape), escape].map((text) => literal(text, STRING));
      return {
        expression: resolveCall('like', [...columnsOf([STRING]), ...constants]),
        types: [STRING],
        rows: [...column, units.join('').replace(/\\(.)|%/g, '$1')].map((text) => [
          text?.replaceAll('\\', escape) ?? null,
        ]),
        reference: (text) => matches(text?.replaceAll(escape, '\\') ?? null, units),
      };
    });
    assertMatchesReference(cases, 200);
  });

  test('a pattern in a column agrees with a regular expression', () => {
    const types = [STRING, STRING];
    const expression = resolveCall('like', columnsOf(types));
    const cases = fc.tuple(texts, patterns).map(([column, units]) => ({
      expression,
      types,
      rows: column.map((text) => [text, units.join('')]),
      reference: (text) => matches(text, units),
    }));
    assertMatchesReference(cases, 200);
  });

  const like = (text, pattern) =>
    evaluate(resolveCall('like', [literal(text, STRING), literal(pattern, STRING)]), [], [[]])[0];

  test('many wildcards do not multiply the work', () => {
    expect(like('a'.repeat(5000), `${'%a_'.repeat(200)}b`)).toBe(false);
  });

  test('a wrong escape is an error, even where the match has already failed', () => {
    expect(() => like('x', 'a\\')).toThrow('INVALID_FORMAT.ESC_AT_THE_END');
    expect(() => like('x', 'a\\b')).toThrow('INVALID_FORMAT.ESC_IN_THE_MIDDLE');
  });
});
