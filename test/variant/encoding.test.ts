// The kernels against TypeScript, and both against damaged bytes.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SparkError, types, Variant } from '../../src/index.js';
import { decodeVariant, joinVariant } from '../../src/types/variant/decode.js';
import { encodeVariant } from '../../src/types/variant/encode.js';
import { testSession } from '../support/session.js';

const spark = testSession();
const SCHEMA = types.struct({ v: types.variant });

const scalar = fc.oneof(
  fc.constantFrom(null, true, false, 1e300, 'x'.repeat(63), 'é'.repeat(32)),
  fc.integer({ min: -200, max: 200 }),
  fc.maxSafeInteger(),
  fc.integer().map((cents) => cents / 100 + 0),
  fc.string({ unit: 'grapheme' }),
);
const name = fc.oneof(fc.constantFrom('a', 'b'), fc.string({ unit: 'grapheme', maxLength: 3 }));
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    scalar,
    fc.array(tie('json'), { maxLength: 4 }),
    fc.dictionary(name, tie('json'), { noNullPrototype: true, maxKeys: 6 }),
  ),
}));

const members = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`k${(i * 7) % count}`, i]));

test('JSON survives, whether a kernel or TypeScript encodes it', () => {
  const wide = [members(255), members(256), Array(256).fill(1), Array(70_000).fill('ab'), { ['n'.repeat(70_000)]: 1 }];
  fc.assert(
    fc.property(json, (value) => {
      const variant = Variant.parseJson(JSON.stringify(value));
      expect(variant.toJSON()).toEqual(value);
      const node = decodeVariant(joinVariant(variant.metadata, variant.value));
      expect(decodeVariant(encodeVariant(node))).toEqual(node);
    }),
    { examples: wide.map((value) => [value]) },
  );
});

test('the bytes are those of the specification', () => {
  const { metadata, value } = Variant.parseJson('{"b":300,"a":"x"}');
  expect([...metadata]).toEqual([1, 2, 0, 1, 2, 98, 97]);
  expect([...value]).toEqual([2, 2, 1, 0, 3, 0, 5, 16, 44, 1, 5, 120]);
});

/** A path that is not constant is followed in TypeScript. */
const PAIRS = ['$', '$.a', '$[0]', '$.a.b'].flatMap((path) =>
  ['boolean', 'int', 'bigint', 'double', 'string', 'decimal(5,2)', 'decimal(18,1)', 'variant'].map((type) =>
    [`'${path}'`, `IF(v IS NULL, '', '${path}')`].map((text) => `try_variant_get(v, ${text}, '${type}')`),
  ),
);

test('the kernel selects what TypeScript selects', async () => {
  const rows = fc.sample(json, 1000).map((value) => ({ v: Variant.parseJson(JSON.stringify(value)) }));
  const frame = spark.createDataFrame(rows, SCHEMA);
  const [quick, slow] = [0, 1].map((side) => frame.selectExpr(...PAIRS.map((pair) => pair[side])));
  expect(await quick.toHiveStrings()).toEqual(await slow.toHiveStrings());
});

test('damaged bytes give an answer or a SparkError', async () => {
  const { metadata, value } = Variant.parseJson(`{"a":{"b":[1,2.5,"${'x'.repeat(70)}"]},"c":1e9}`);
  const damage = fc.tuple(fc.nat(24), fc.nat(255), fc.option(fc.nat(value.length)));
  for (const [at, byte, length] of fc.sample(damage, 60)) {
    const v = new Variant(value.with(at, byte).slice(0, length ?? undefined), metadata);
    const frame = spark.createDataFrame([{ v }], SCHEMA);
    const [{ valid }] = await frame.selectExpr('is_valid_variant(v) AS valid').collect();
    const read = frame.selectExpr("try_variant_get(v, '$.a.b[2]', 'string')", 'to_json(v)').collect();
    if (valid) expect(await read).toHaveLength(1);
    else
      await expect(read).rejects.toSatisfy((error) => error instanceof SparkError && /VARIANT/.test(error.condition));
  }
});

test('nesting and padding have limits', async () => {
  const deep = '['.repeat(1000) + ']'.repeat(1000);
  expect(Variant.parseJson(deep).toString()).toBe(deep);
  expect(() => Variant.parseJson(`[${deep}]`)).toThrow(/1000 levels/);
  const padded = await spark.sql("SELECT variant_set(parse_json('[]'), '$[2000000000]', 1)");
  await expect(padded.collect()).rejects.toThrow(/VARIANT_SIZE_LIMIT/);
});
