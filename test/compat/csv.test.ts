// The shared CSV files and irregular quotes are read as Spark reads them, and each side reads what the other writes.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { fileOf } from '../sources/csv/read-csv.js';
import { newPath } from '../support/folders.js';
import { testSession } from '../support/session.js';
import { runPeer } from './peers.js';

const detecting = testSession();
const asSpark = testSession({ 'spark.flintframe.detectFileDialect': false });
const data = resolve(process.env.FLINTFRAME_SHARED ?? '../shared', 'data');

/** What Spark needs to read a file right. */
const OPTIONS = {
  'cars-alternative.csv': { sep: '|', quote: "'" },
  'cars-multichar-delim.csv': { sep: ', ' },
  'cars-multichar-delim-crazy.csv': { sep: '_/-\\\\_' },
  'cars.tsv': { sep: '\t' },
  'cars_iso-8859-1.csv': { sep: 'þ', encoding: 'iso-8859-1' },
  'comments.csv': { comment: '~', header: false },
  'comments-whitespaces.csv': { comment: '#' },
  'dates.csv': { timestampFormat: 'dd/MM/yyyy HH:mm' },
  'decimal.csv': { comment: '~' },
  'people.csv': { sep: ';' },
  'timestamps.csv': { timestampFormat: 'dd/MM/yyyy HH:mm[XXX]' },
};

/** Detection reads these otherwise on purpose. */
const DETECTED = {
  'orc-examples/TestCSVFileImport.test10rows.csv': '"5.5"],["7"',
  'parquet-testing/delta_encoding_optional_column_expect.csv': ',c_customer_id:',
  'parquet-testing/delta_encoding_required_column_expect.csv': ',c_customer_id:',
  'real/us-airports/airports.csv': JSON.stringify('W. H. "Bud" Barron'),
  'spark-test-data/cars-unbalanced-quotes.csv': 'CSV_QUOTED_LINE_BREAK',
  'spark-test-data/cars.tsv': '"80000.65"',
};

const files = readdirSync(data, { recursive: true })
  .filter((name) => /\.[ct]sv(\.[\w.]+)?$/.test(name) && !name.startsWith('csv-spectrum'))
  .sort()
  .map((name) => ({
    name,
    path: join(data, name),
    options: { header: true, inferSchema: true, ...OPTIONS[basename(name)] },
  }));

/** Spark swallows the separator after a stray quote with a backslash behind it. That is not followed. */
const linesOf = (pieces) =>
  fc
    .sample(fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 7 }), { numRuns: 400, seed: 1 })
    .map((line) => line.join(''))
    .filter((line) => !line.includes('"\\'))
    .map((line) => `"${line},z\n`);
const irregular = [
  {},
  { escape: '"' },
  { unescapedQuoteHandling: 'STOP_AT_CLOSING_QUOTE' },
  { unescapedQuoteHandling: 'SKIP_VALUE' },
  { ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true },
].map((options) => ({ options, path: fileOf(linesOf('aa"",\\ ').join('')), schema: 'a string, b string, c string' }));

const TABLE = String.raw`SELECT boolean(a) a, tinyint(b) b, smallint(b) c, int(b) d, bigint(e) e, float(f) f, double(f) g,
    cast(h AS DECIMAL(9,2)) h, cast(h AS DECIMAL(38,10)) i, date(j) j, timestamp(j) k, cast(j AS TIMESTAMP_NTZ) l,
    make_date(2000, 1, 1) - date(j) m, cast(int(b) AS INTERVAL MONTH) n, o
  FROM VALUES ('true', '-128', '9223372036854775807', '0.1', '-1234567.89', '2024-02-29 12:34:56.789', 'a "b", \\c é'),
    ('false', '127', '-1', '-1.25e10', '0', '1000-01-01 00:00:00', 'two\nlines'),
    (null, '0', '0', 'NaN', '0.00000001', '1582-10-10 23:59:59', '#'),
    (null, null, null, '-Infinity', null, null, null) t(a, b, e, f, h, j, o)`;
const SCHEMA = `a boolean, b tinyint, c smallint, d int, e bigint, f float, g double, h decimal(9,2), i decimal(38,10),
  j date, k timestamp, l timestamp_ntz, m interval day, n interval month, o string`;
const exchanges = [
  { header: true },
  { sep: ';', escape: '"', quoteAll: true, nullValue: 'NULL', compression: 'gzip' },
  {
    encoding: 'UTF-16',
    dateFormat: 'd MMM yyyy',
    timestampFormat: 'yyyy/MM/dd HH:mm:ss.SSSSSS XX',
    timeZone: '-03:30',
  },
].map((options) => ({ options: { ...options, multiLine: true }, ours: newPath(), theirs: newPath() }));

async function textsOf(frame) {
  const { catalogString, fields } = await frame.schema();
  const names = fields.map((_, i) => `c${i}`);
  const rows = await frame
    .toDF(...names)
    .selectExpr(...names.map((name) => `string(${name}) ${name}`))
    .collect();
  return { schema: catalogString, rows: rows.map((row) => names.map((name) => row[name])) };
}

function read(spark, { path, options, schema = undefined }) {
  const reader = spark.read.options(options);
  return textsOf((schema ? reader.schema(schema) : reader).csv(path));
}

const answers = new Map();

beforeAll(async () => {
  for (const { options, ours } of exchanges) await (await detecting.sql(TABLE)).write.options(options).csv(ours);
  const writes = exchanges.map(({ options, theirs }) => ({ sql: TABLE, options, path: theirs }));
  const reads = [
    ...files,
    ...irregular,
    ...exchanges.map(({ options, ours }) => ({ path: ours, options, schema: SCHEMA })),
  ];
  const output = newPath();
  const input = JSON.stringify({
    writes,
    reads: reads.map(({ path, options, schema }) => ({ path, options, schema })),
  });
  runPeer('csv_peer.py', [output], { input });
  JSON.parse(readFileSync(output, 'utf8')).forEach((answer, i) => answers.set(reads[i].path, answer));
});

test.each(files)('$name is read as by Spark', async (file) => {
  expect(await read(asSpark, file)).toEqual(answers.get(file.path));
  const difference = DETECTED[file.name];
  const detected = await read(detecting, file).catch(String);
  if (difference) expect(JSON.stringify(detected)).toContain(difference);
  else expect(detected).toEqual(answers.get(file.path));
});

test.each(irregular)('irregular quotes are read as by Spark with $options', async (job) => {
  expect(await read(asSpark, job)).toEqual(answers.get(job.path));
});

test.each(exchanges)('each side reads what the other writes with $options', async ({ options, ours, theirs }) => {
  const expected = await textsOf(await detecting.sql(TABLE));
  expect(answers.get(ours)).toEqual(expected);
  for (const spark of [detecting, asSpark])
    expect(await read(spark, { path: theirs, options, schema: SCHEMA })).toEqual(expected);
  const contents = (folder) =>
    readFileSync(
      join(
        folder,
        readdirSync(folder).find((name) => name.startsWith('part')),
      ),
      'latin1',
    );
  if (!options.compression) expect(contents(ours)).toBe(contents(theirs));
});
