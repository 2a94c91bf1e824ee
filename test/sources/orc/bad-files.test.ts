import { expect, test } from 'vitest';
import { encodeMessage, packNumbers } from '../../../src/sources/orc/protobuf.js';
import * as T from '../../../src/types/data-type.js';
import { expectDamageToBeSurvived } from '../columnar/damage.js';
import { orcBytes, readOrc, save, schemaOf } from './files.js';

const [INT, STRING, TIMESTAMP, ARRAY, MAP, UNION] = [3, 7, 9, 10, 11, 13];
const [PRESENT, DATA, LENGTH] = [0, 1, 2];
const ROOT = { 1: 12, 2: 1, 3: 'a' };

/** A file of one uncompressed stripe with the column `a`. Streams are `[column, kind, bytes]`. */
function handMade({ types = [{ 1: INT }], streams = [[1, DATA, [255, 2]]], rows = 1, encoding = {}, ...more } = {}) {
  const data = Buffer.from(streams.flatMap(([, , bytes]) => bytes));
  const stripeFooter = encodeMessage({
    1: streams.map(([column, kind, bytes]) => encodeMessage({ 1: kind, 2: column, 3: bytes.length })),
    2: [ROOT, ...types].map(() => encodeMessage(encoding)),
    3: more.zone,
  });
  const footer = encodeMessage({
    3: encodeMessage({ 1: 3, 3: data.length, 4: stripeFooter.length, 5: rows, ...more.stripe }),
    4: [ROOT, ...types].map(encodeMessage),
    ...more.footer,
  });
  const postscript = encodeMessage({ 1: footer.length, 8000: 'ORC', ...more.postscript });
  return Buffer.concat([Buffer.from('ORC'), data, stripeFooter, footer, postscript, Uint8Array.of(postscript.length)]);
}

const list = [{ 1: ARRAY, 2: 2 }, { 1: INT }];
const lengthOf = (length) => [[1, LENGTH, [255, ...packNumbers([length])]]];

test('a sound hand-made file is read, also where the row itself is null', async () => {
  expect(await readOrc(save(handMade()))).toEqual([[1]]);
  const streams = [
    [0, PRESENT, [255, 0x40]],
    [1, DATA, [255, 2]],
  ];
  expect(await readOrc(save(handMade({ streams, rows: 2 })))).toEqual([[null], [1]]);
});

test.each([
  [
    'another format',
    Buffer.from('name,age\n'.repeat(20)),
    /CANNOT_READ_FILE_FOOTER.*as ORC: it neither starts nor ends/,
  ],
  ['a file cut short', handMade().subarray(0, -4), /CANNOT_READ_FILE_FOOTER/],
  ['a later version', handMade({ postscript: { 4: [3, 0] } }), /version 3\.0/],
  ['an unknown codec', handMade({ postscript: { 2: 99 } }), /compression is unknown/],
  ['a huge footer', handMade({ postscript: { 1: 2 ** 40 } }), /at byte \d+ claims more bytes/],
  ['encryption', handMade({ footer: { 10: 'keys' } }), /encrypted/],
  ['a wrong count of rows', handMade({ footer: { 6: 2 } }), /claims 2 rows/],
  ['endless rows', handMade({ rows: 2 ** 50 }), /rows, the limit/],
  ['a stripe past the end', handMade({ stripe: { 3: 1000 } }), /stripe at byte 3 overlaps/],
  ['a type in itself', handMade({ types: [{ 1: ARRAY, 2: 1 }] }), /do not form a tree/],
  ['deep types', handMade({ types: Array.from({ length: 5000 }, (_, i) => ({ 1: ARRAY, 2: i + 2 })) }), /100 deep/],
  ['a union', handMade({ types: [{ 1: UNION, 2: 2 }, { 1: INT }] }), /ORC_TYPE_NOT_SUPPORTED.*`a`/],
  ['too few values', handMade({ rows: 2 }), /column `a` of the stripe at byte 3, the data at byte 3 has too few/],
  ['a huge list', handMade({ types: list, streams: lengthOf(2 ** 40) }), /limit of \d+ elements/],
  ['a list without its elements', handMade({ types: list, streams: lengthOf(2 ** 26) }), /too few values/],
  ['a huge string', handMade({ types: [{ 1: STRING }], streams: lengthOf(2 ** 31) }), /limit of \d+ bytes/],
  ['a huge dictionary', handMade({ types: [{ 1: STRING }], encoding: { 1: 1, 2: 2 ** 31 } }), /is the limit/],
  ['a code without an entry', handMade({ types: [{ 1: STRING }], encoding: { 1: 1 } }), /not in the dictionary/],
  ['an unknown zone', handMade({ types: [{ 1: TIMESTAMP }], zone: 'Mars/Olympus' }), /zone is unknown/],
  [
    'a null key',
    handMade({
      types: [{ 1: MAP, 2: [2, 3] }, { 1: INT }, { 1: INT }],
      streams: [...lengthOf(1), [2, PRESENT, [255, 0]]],
    }),
    /null key/,
  ],
])('%s is refused, and the file named', async (_, bytes, reason) => {
  const path = save(bytes);
  const error = await readOrc(path).catch((thrown) => thrown);
  expect(error.message).toMatch(reason);
  expect(error.message).toContain(path);
});

test('random damage gives rows or an error that names the file', async () => {
  const schema = schemaOf({
    id: T.LONG,
    word: T.STRING,
    price: T.decimalType(25, 2),
    time: T.TIMESTAMP,
    lists: T.mapType(T.STRING, T.arrayType(schemaOf({ flag: T.BOOLEAN, share: T.DOUBLE }))),
  });
  const rows = Array.from({ length: 60 }, (_, i) => [
    BigInt(i) ** 5n,
    i % 5 ? `a repeated word ${i % 3}` : null,
    BigInt(i) ** 11n,
    BigInt(i) ** 8n,
    i % 7 ? [[`key ${i}`, Array(i % 3).fill([i % 2 === 0, i / 3])]] : null,
  ]);
  const codecs = ['none', 'none', 'none', 'snappy', 'lz4', 'zlib', 'zstd'];
  const files = await Promise.all(codecs.map((compression) => orcBytes(schema, rows, { options: { compression } })));
  await expectDamageToBeSurvived(files, 1500, 'orc');
});
