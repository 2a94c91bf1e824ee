import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readValues, vectorOf } from '../../src/columns/values.js';
import { Options } from '../../src/config/options.js';
import { createDecoder } from '../../src/json/decode.js';
import { columnEncoder } from '../../src/json/encode.js';
import { readJsonOptions } from '../../src/json/options.js';
import { parseTexts } from '../../src/json/parse-texts.js';
import { rewrite } from '../../src/json/rewrite.js';
import { scalarWriter } from '../../src/json/scalar-writer.js';
import * as T from '../../src/types/data-type.js';
import { arbitraryFlatType, arbitraryValue } from '../support/arbitraries.js';
import { settingsOf } from '../support/evaluate.js';
import { withWorkspace } from '../support/workspace.js';
import { mutated } from './mutations.js';

const optionsOf = (options = {}) => readJsonOptions(new Options({ format: 'json', options }), settingsOf());
const withValues = (types) => types.chain((type) => fc.tuple(fc.constant(type), fc.array(arbitraryValue(type))));

/** What the parser makes of each text, through JavaScript's parser; undefined for a fault. */
function parsed(texts) {
  return withWorkspace(({ scratch }) => {
    const tape = parseTexts(vectorOf(T.STRING, texts, scratch), texts.length, 0, scratch);
    return texts.map((_, row) => (tape.faultOf(row) ? undefined : JSON.parse(rewrite(tape.at(tape.roots, row), tape))));
  });
}

function reference(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The text of infinite numbers and of a negative zero is Spark's own matter. */
const comparable = (value) =>
  JSON.stringify(value, (_, item) => (/^-?Infinity$/.test(JSON.stringify(item)?.slice(1, -1)) ? null : item));

const jsonText = fc
  .tuple(fc.jsonValue({ stringUnit: 'grapheme' }), fc.constantFrom('', ' ', '\t\r'), fc.boolean())
  .map(([value, indent, escapes]) => {
    const text = JSON.stringify([value], undefined, indent);
    return escapes
      ? text.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
      : text;
  });

test('the parser reads what JavaScript reads', () => {
  fc.assert(
    fc.property(fc.array(jsonText), (texts) => {
      expect(parsed(texts).map(comparable)).toEqual(texts.map(reference).map(comparable));
    }),
  );
});

test('the parser refuses what JavaScript refuses, but for text after the value', () => {
  const damaged = mutated(
    fc.json({ maxDepth: 2 }).map((text) => `[${text}]`),
    '"\\,:[]{}-+.eE0 u\n',
  ).map(String);
  fc.assert(
    fc.property(fc.array(damaged, { minLength: 5 }), (texts) => {
      parsed(texts).forEach((value, i) => {
        const prefixes = Array.from(texts[i], (_, end) => reference(texts[i].slice(0, end + 1)));
        if (value === undefined) expect(reference(texts[i])).toBeUndefined();
        else expect(prefixes.map(comparable)).toContain(comparable(value));
      });
    }),
    { numRuns: 300 },
  );
});

test('the kernels write what the plain rules write', () => {
  const prices = fc.array(
    fc.tuple(fc.integer(), fc.integer({ min: 0, max: 12 })).map(([n, places]) => n / 10 ** places),
  );
  const cases = fc.oneof(
    withValues(arbitraryFlatType.filter(({ kind }) => !/boolean|byte|short|integer|long/.test(kind))),
    prices.map((values) => [T.DOUBLE, values]),
    prices.map((values) => [T.FLOAT, values.map(Math.fround)]),
  );
  fc.assert(
    fc.property(cases, fc.constantFrom('UTC', '-03:30', 'Europe/Paris'), ([type, values], timezone) => {
      const options = optionsOf({ timezone });
      const written = withWorkspace(({ scratch, heap }) =>
        readValues(
          columnEncoder(type, options, scratch)(vectorOf(type, values, scratch), values.length),
          values.length,
          heap,
        ),
      );
      expect(written).toEqual(values.map((value) => (value === null ? null : scalarWriter(type, options)(value))));
    }),
    { numRuns: 400 },
  );
});

const { type: nestedType } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    arbitraryFlatType,
    tie('type').map((element) => T.arrayType(element)),
    tie('type').map((value) => T.mapType(T.STRING, value)),
    fc
      .array(tie('type'), { maxLength: 3 })
      .map((types) => T.structType(types.map((type, i) => T.structField(['__proto__', 'a "b"', 'é'][i], type)))),
  ),
}));

test('any value reads back as it was written', () => {
  const exact = {
    timestampformat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
    timestampntzformat: 'yyyy-MM-dd HH:mm:ss.SSSSSS',
  };
  fc.assert(
    fc.property(withValues(nestedType), fc.boolean(), fc.boolean(), ([type, values], pretty, ignorenullfields) => {
      const options = optionsOf({ ...exact, pretty: String(pretty), ignorenullfields: String(ignorenullfields) });
      const rows = values.length;
      withWorkspace(({ arena, scratch, heap }) => {
        const vector = vectorOf(type, values, scratch);
        const tape = parseTexts(columnEncoder(type, options, scratch)(vector, rows), rows, 0, scratch);
        const decoded = createDecoder(type, { options, arena, scratch })(tape.roots, rows);
        expect(decoded.mismatches.size).toBe(0);
        expect(readValues(decoded.vector, rows, heap)).toEqual(readValues(vector, rows, heap));
      });
    }),
    { numRuns: 300 },
  );
});
