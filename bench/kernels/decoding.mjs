import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { asyncBufferFromFile, parquetRead } from 'hyparquet';
import { parquetWriteFile } from 'hyparquet-writer';
import { forEachBatch } from '../../src/operators/consumer.js';
import { loadSource, openTable } from '../../src/sources/registry.js';
import { INTEGER, STRING, structField, structType } from '../../src/types/data-type.js';
import { cachedFolder } from '../peers/environments.mjs';
import { amounts, keys, notes } from './operators.mjs';

const SCHEMA = structType([structField('key', INTEGER), structField('amount', INTEGER), structField('note', STRING)]);

function writeFiles(folder) {
  writeFileSync(
    join(folder, 'rows.csv'),
    notes.map((note, row) => `${keys[row]},${amounts[row]},"${note}"\n`).join(''),
  );
  const columnData = [
    { name: 'key', data: keys, type: 'INT32' },
    { name: 'amount', data: amounts, type: 'INT32' },
    { name: 'note', data: notes, type: 'STRING' },
  ];
  parquetWriteFile({ filename: join(folder, 'rows.parquet'), columnData });
}

const fileOf = (format) => join(cachedFolder('kernel-files', writeFiles), `rows.${format}`);

async function scanning(format, context, settings) {
  const table = await openTable({ format, paths: [fileOf(format)], options: {}, schema: SCHEMA }, { settings });
  const splits = await table.planScan({ fields: [0, 1, 2], filters: [], maxSplitBytes: 2 ** 30 });
  const source = await loadSource(format);
  return () => {
    let count = 0;
    for (const split of splits) forEachBatch(source.read(split, context), context, ({ rows }) => (count += rows));
    return count;
  };
}

export const decodingCases = {
  'CSV decoding': async (context, settings) => ({
    wasm: await scanning('csv', context, settings),
    plain() {
      const columns = [[], [], []];
      for (const line of readFileSync(fileOf('csv'), 'utf8').trimEnd().split('\n')) {
        const first = line.indexOf(',');
        const second = line.indexOf(',', first + 1);
        columns[0].push(Number(line.slice(0, first)));
        columns[1].push(Number(line.slice(first + 1, second)));
        columns[2].push(line.slice(second + 2, -1));
      }
      return columns[0].length;
    },
  }),

  'Parquet decoding, beside hyparquet': async (context, settings) => ({
    wasm: await scanning('parquet', context, settings),
    async plain() {
      let values = 0;
      await parquetRead({
        file: await asyncBufferFromFile(fileOf('parquet')),
        onChunk: ({ columnData }) => (values += columnData.length),
      });
      return values / SCHEMA.fields.length;
    },
  }),
};
