import { readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { expect, test } from 'vitest';
import { openCsv, scanTable } from '../sources/csv/read-csv.js';

const folder = join(process.env.FLINTFRAME_SHARED ?? '../shared', 'data/csv-spectrum');

// This one's JSON has other values than its CSV.
const names = readdirSync(join(folder, 'csvs'))
  .map((file) => parse(file).name)
  .filter((name) => name !== 'location_coordinates');

test.each(names)('%s.csv gives the records of its JSON twin, with no option but the header', async (name) => {
  const text = readFileSync(join(folder, 'csvs', `${name}.csv`), 'utf8');
  // A checkout may have lost the samples' carriage returns.
  const table = await openCsv(name.endsWith('_crlf') ? text.replace(/\r?\n/g, '\r\n') : text, { header: true });
  const toRecord = (row) => Object.fromEntries(table.schema.fields.map((field, i) => [field.name, row[i] ?? '']));
  const expected = JSON.parse(readFileSync(join(folder, 'json', `${name}.json`), 'utf8'));
  expect((await scanTable(table)).map(toRecord)).toEqual(expected);
});
