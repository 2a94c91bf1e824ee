// We read what pyarrow writes and write it again. pyarrow validates and reads that, and hands it to DuckDB.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openParquet, scan } from '../sources/parquet/scan.js';
import { folderOf, newPath } from '../support/folders.js';
import { testSession } from '../support/session.js';
import { peer, peerForm } from './pyarrow.js';

const spark = testSession();
const format = 'arrow';
const folder = folderOf({});
peer('write-arrow', folder);
const names = readdirSync(folder);

function readByPeer(paths) {
  const out = folderOf({});
  peer('read', out, ...paths);
  return paths.map((_, index) => JSON.stringify(JSON.parse(readFileSync(join(out, `${index}.json`), 'utf8'))));
}

const expected = readByPeer(names.map((name) => join(folder, name)));

test.each(names)('%s is read', async (name) => {
  const table = await openParquet(join(folder, name), { format });
  for (const request of [{}, { batchRows: 77, maxSplitBytes: 1 }]) {
    const rows = await scan(table, request);
    expect(JSON.stringify(rows.map((row) => peerForm(row, table.schema)))).toBe(expected[names.indexOf(name)]);
  }
});

test('both forms are written with each codec', async () => {
  const frame = spark.read.format(format).load(join(folder, 'pyarrow-lz4.arrow'));
  const paths = [];
  for (const ipcFormat of ['file', 'stream']) {
    for (const compression of ['none', 'lz4', 'zstd']) {
      const out = newPath();
      await frame.write.format(format).options({ ipcFormat, compression }).save(out);
      paths.push(...readdirSync(out).flatMap((name) => (name.startsWith('part-') ? join(out, name) : [])));
    }
  }
  expect(readByPeer(paths).map((rows) => rows === expected[names.indexOf('pyarrow-lz4.arrow')])).toEqual(
    Array(6).fill(true),
  );
});
