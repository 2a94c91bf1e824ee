import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as T from '../../../src/types/data-type.js';
import { expectDamageToBeSurvived } from '../columnar/damage.js';
import { openParquet, readParquet, scan } from './scan.js';
import { encodeTable, folder, save } from './write.js';

const COLUMNS = [
  [T.LONG, (i) => BigInt(i * i), ['PLAIN', 'RLE_DICTIONARY', 'DELTA_BINARY_PACKED', 'BYTE_STREAM_SPLIT']],
  [
    T.STRING,
    (i) => `a string of some length ${i % 11}`,
    ['PLAIN', 'RLE_DICTIONARY', 'DELTA_BYTE_ARRAY', 'DELTA_LENGTH_BYTE_ARRAY'],
  ],
  [T.BOOLEAN, (i) => i % 3 === 0, ['PLAIN', 'RLE']],
  [T.decimalType(30, 1), (i) => BigInt(-i), ['PLAIN']],
  [
    T.arrayType(T.mapType(T.INTEGER, T.STRING)),
    (i) =>
      [
        [
          [i, 'x'],
          [-1, null],
        ],
        null,
        [],
      ].slice(i % 4),
    [undefined],
  ],
];

function encodeColumn(type, valueOf, options) {
  const rows = Array.from({ length: 120 }, (_, i) => [i % 7 ? valueOf(i) : null]);
  return encodeTable(T.structType([T.structField('c', type)]), rows, { pageSize: 600, ...options });
}

const sound = encodeColumn(T.INTEGER, (i) => i);
const withFooter = (footer, length = footer.length) =>
  Buffer.concat([
    Buffer.from('PAR1'),
    Buffer.from(footer),
    new Uint8Array(Uint32Array.of(length).buffer),
    Buffer.from('PAR1'),
  ]);

test.each([
  ['it is empty', Buffer.alloc(0)],
  ['it has only 4 bytes', Buffer.from('PAR1')],
  ['it does not end in PAR1', Buffer.from('name,age\nAda,36\n')],
  ['it does not end in PAR1', sound.subarray(0, -1)],
  ['it is encrypted', Buffer.concat([sound.subarray(0, -1), Buffer.from('E')])],
  ['its footer claims 4000000000 bytes', withFooter([0], 4e9)],
  ['its schema is cut off', withFooter([0])],
  ['a header is cut off', withFooter([0x29, 0xfc, 0xff, 0xff, 0xff, 0x0f])],
  ['a header nests more than', withFooter(Array(100_000).fill(0x1c))],
  ['the size of a column cannot be', Buffer.concat([sound.subarray(0, 20), sound.subarray(200)])],
])('a file is refused because %s', async (reason, bytes) => {
  const path = save(bytes);
  await expect(openParquet(path)).rejects.toMatchObject({
    condition: 'FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER',
    message: expect.stringContaining(`${path} as Parquet: ${reason}`),
  });
});

test('a file that is not there, or no longer, is named', async () => {
  await expect(openParquet(join(folder, 'absent.parquet'))).rejects.toThrow(/PATH_NOT_FOUND.*absent\.parquet/);
  const path = save(sound, 'gone.parquet');
  const table = await openParquet(path);
  rmSync(path);
  await expect(scan(table)).rejects.toThrow(/FILE_NOT_EXIST.*gone\.parquet/);
});

test('a damaged page names its file and column', async () => {
  const path = save(Buffer.from(sound).fill(0xff, 40, 60));
  await expect(readParquet(path)).rejects.toThrow(`${path}: in the column \`c\`, `);
});

test('random damage gives rows or an error that names the file', async () => {
  const files = COLUMNS.flatMap(([type, valueOf, encodings]) => [
    ...encodings.map((encoding) => encodeColumn(type, valueOf, { codec: 'UNCOMPRESSED', encodings: [encoding] })),
    encodeColumn(type, valueOf, { codec: 'SNAPPY' }),
  ]);
  const compressed = ['GZIP', 'ZSTD', 'BROTLI'].map((codec) => encodeColumn(T.INTEGER, (i) => i, { codec }));
  await expectDamageToBeSurvived([...files, ...compressed], 1500);
});
