import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { catalogString } from '../../../src/types/type-names.js';
import { fileOf, openCsv, readCsv, scanTable } from './read-csv.js';

const namesOf = async (...args) => (await openCsv(...args)).schema.fields.map(({ name }) => name);

async function inferred(contents, options = {}, configuration = {}) {
  const table = await openCsv(contents, { inferSchema: true, ...options }, configuration);
  return table.schema.fields.map(({ dataType }) => catalogString(dataType)).join();
}

describe('names', () => {
  test('come from positions without a header', async () => {
    expect(await namesOf('a,b\n1,2,3')).toEqual(['_c0', '_c1']);
  });

  test('of blank and repeated header fields get their positions', async () => {
    const header = 'a,A,,b,b,"",NA,__proto__, c';
    const names = ['a0', 'A1', '_c2', 'b3', 'b4', '_c5', '_c6', '__proto__', 'c'];
    expect(await namesOf(header, { header: true, nullValue: 'NA' })).toEqual(names);
    expect(await namesOf('a,A', { header: true }, { 'spark.sql.caseSensitive': 'true' })).toEqual(['a', 'A']);
    await expect(namesOf(',_c0', { header: true })).rejects.toThrow('COLUMN_ALREADY_EXISTS');
  });

  test('are found after a byte order mark, comments and blank lines', async () => {
    expect(await namesOf('\ufeff# note\r\n\r\n"a",b\r\n', { header: true, comment: '#' })).toEqual(['a', 'b']);
  });

  test('are none in an empty file', async () => {
    const table = await openCsv('', { header: true, inferSchema: true });
    expect([table.schema.fields, await scanTable(table), table.statistics().rows]).toEqual([[], [], 0]);
  });
});

describe('the header of each file', () => {
  const files = (...contents) => contents.map(fileOf);

  test('is skipped', async () => {
    const rows = await readCsv(files('', 'a,b\n1,2', '\nA,B\n3,4\n', 'a,b'), { header: true, inferSchema: true });
    expect(rows.join(' ')).toBe('1,2 3,4');
  });

  test('must match the first, unless the schema is enforced', async () => {
    const paths = files('a,b\n1,2', 'b,a\n3,4');
    await expect(readCsv(paths, { header: true })).rejects.toThrow(`${paths[1]} does not match`);
    expect(await readCsv(paths, { header: true, enforceSchema: true })).toHaveLength(2);
  });

  test('must match a given schema only if that is not enforced', async () => {
    const options = { header: true, schema: 'a int, b int' };
    expect(await readCsv('x,y\n1,2', options)).toEqual([[1, 2]]);
    await expect(readCsv('a,y\n1,2', { ...options, enforceSchema: false })).rejects.toThrow('column 2 is `y`, not `b`');
    await expect(readCsv('a\n1,2', { ...options, enforceSchema: false })).rejects.toThrow('1 columns, not 2');
  });
});

describe('inference', () => {
  const BIG = '123456789012345678901234';

  test.each([
    ['int', '1', '+1', ' 1', '"1,000"', '-2147483648'],
    ['bigint', '2147483648'],
    ['decimal(24,0)', BIG],
    ['decimal(1,0)', '1.'],
    ['double', '1.5', '.5', '1e3', 'NaN', 'Inf', 'Infinity', '9'.repeat(39)],
    ['boolean', 'true', 'FALSE'],
    ['date', '2020-01-01'],
    ['timestamp', '2020-01-01 10:00:00', '2020-01-01T10:00', '2020-01-01T10:00:00Z', '2020-1-1', '2020-01'],
    ['string', '', '-', '0x10', '007', 'nan', '2020-02-30', '10:00:00', '2F'],
  ])('finds %s', async (type, ...fields) => {
    expect(await inferred(fields.join())).toBe(fields.map(() => type).join());
  });

  test.each([
    ['1', '2147483648', 'bigint'],
    ['1', '1.5', 'double'],
    ['1', BIG, 'decimal(24,0)'],
    ['1', '1.', 'decimal(10,0)'],
    ['1.5', BIG, 'double'],
    ['', '1', 'int'],
    ['1', 'true', 'string'],
    ['2020', '2020-01-01', 'string'],
    ['2020-01-01', '2020-01-01 10:00:00', 'timestamp'],
  ])('makes of %s and %s a %s', async (first, second, type) => {
    expect(await inferred(`${first},${second}\n${second},${first}`)).toBe(`${type},${type}`);
  });

  test('follows the options and settings', async () => {
    expect(await inferred('2020-01-01', { preferDate: false })).toBe('timestamp');
    expect(await inferred('1,1\nNA,?', { nullValue: 'NA', nanValue: '?' })).toBe('int,double');
    const times = '2020-01-01 10:00:00,2020-01-01 10:00:00Z';
    expect(await inferred(times, {}, { 'spark.sql.timestampType': 'TIMESTAMP_NTZ' })).toBe('timestamp_ntz,timestamp');
  });

  test('sees the last record, unless it samples', async () => {
    const text = `${'1234567\n'.repeat(100_000)}1.5`;
    expect(await inferred(text)).toBe('double');
    expect(await inferred(text, { samplingRatio: 0.5 })).toBe('int');
  });

  test('gives the same in pieces on the workers, and a type that every field has', async () => {
    const field = fc.constantFrom(
      '',
      '1',
      '2147483648',
      BIG,
      '1.',
      '1.5',
      'NaN',
      'true',
      '2020-01-01',
      '2020-1-1',
      'x',
    );
    const columns = fc
      .array(field, { minLength: 1, maxLength: 3 })
      .chain((kinds) => fc.array(fc.constantFrom(...kinds), { minLength: 1, maxLength: 20 }));
    const property = fc.asyncProperty(columns, fc.integer({ min: 1, max: 60 }), async (fields, pieceBytes) => {
      const text = fields.map((value) => `0,${value}\n`).join('');
      const parallel = {
        'spark.flintframe.driverTaskBytes': '0',
        'spark.sql.files.maxPartitionBytes': `${pieceBytes}`,
      };
      expect(await inferred(text, {}, parallel)).toBe(await inferred(text));
      expect(await readCsv(text, { inferSchema: true, mode: 'FAILFAST' })).toHaveLength(fields.length);
    });
    await fc.assert(property, { numRuns: 150 });
  });
});

describe('a given schema', () => {
  test('becomes nullable', async () => {
    expect((await openCsv('1', { schema: 'a int not null' })).schema.fields[0].nullable).toBe(true);
  });

  test.each([
    ['a array<int>', 'UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE'],
    ['a int, _corrupt_record int', 'INVALID_CORRUPT_RECORD_TYPE'],
    ['a int, A int', 'COLUMN_ALREADY_EXISTS'],
  ])('cannot be %s', async (schema, condition) => {
    await expect(openCsv('1', { schema })).rejects.toMatchObject({ condition });
  });
});
