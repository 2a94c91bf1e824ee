import { inspect } from 'node:util';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { engineValues } from '../../src/api/encoding/encode.js';
import { encodingOfType } from '../../src/api/encoding/encoding.js';
import {
  Dataset,
  Decimal,
  Duration,
  functions as F,
  LocalDate,
  Period,
  Row,
  Timestamp,
  types as T,
} from '../../src/index.js';
import { structField, structType } from '../../src/types/data-type.js';
import { arbitraryTable } from '../support/arbitraries.js';
import { hiveRows, testSession } from '../support/session.js';

const spark = testSession();
const exact = testSession({ 'spark.flintframe.longAs': 'bigint' });

describe('collect and createDataFrame', () => {
  it('are inverse for every type', async () => {
    await fc.assert(
      fc.asyncProperty(arbitraryTable(), async ({ types, rows }) => {
        const schema = structType(types.map((type, i) => structField(`c${i}`, type)));
        const collected = await new Dataset(exact, { kind: 'local', schema, rows }).collect();
        expect(engineValues(collected, encodingOfType(schema, false, 'row', 'BIGINT'), String)).toEqual(rows);
      }),
    );
  });

  it('take arrays, objects, class instances and rows', async () => {
    class Person {
      age = 3;
      get name() {
        return 'c';
      }
    }
    const data = new Set([['a', 1], { age: 2n, name: 'b', other: 0 }, new Person(), Row.of('d', null), { name: 'e' }]);
    const rows = await spark.createDataFrame(data, T.struct({ name: T.string, age: T.long })).collect();
    expect(rows.map(String)).toEqual(['[a,1]', '[b,2]', '[c,3]', '[d,null]', '[e,null]']);
  });

  it('take a date from midnight in UTC or on this machine', async () => {
    const days = [[new Date('2024-02-29')], [new Date(2024, 1, 29)], [LocalDate.of(2024, 2, 29)]];
    expect(await spark.createDataFrame(days, 'd DATE').toHiveStrings()).toEqual(Array(3).fill('2024-02-29'));
  });

  it.each([
    [
      'a INT',
      [[1], [1.5]],
      /1\.5 is not a valid external type for schema of "INT", in the field a of the row at index 1/,
    ],
    ['a TINYINT', [[128]], /from -128 to 127/],
    ['a BIGINT', [[2 ** 53]], /below 2\^53/],
    ['a FLOAT', [[1e39]], /range of a float/],
    ['a STRING', [[1]], /Give a string/],
    ['a DECIMAL(3,1)', [['1.25']], /2 digits before the point and 1 after/],
    ['a DECIMAL(3,1)', [[100]], /2 digits before/],
    ['a DATE', [[new Date(1234)]], /at midnight/],
    ['a TIMESTAMP', [[new Date(NaN)]], /a valid Date/],
    ['a INTERVAL YEAR', [[new Period(13)]], /whole years/],
    ['a MAP<BIGINT, INT>', [[new Map([1, 1n].map((key) => [key, 0]))]], /keys differ/],
    ['a ARRAY<STRUCT<b: INT>>', [[[{ b: 'x' }]]], /'x' .* the field a\.element\.b of the row at index 0/],
    ['a INT NOT NULL', [{ a: undefined }], /NOT_NULL_ASSERT_VIOLATION.*field a of/],
    ['a INT, b INT', [[1]], /in the row at index 0\. Give an array or a Row of 2 values/],
    ['a INT', [{ A: 1 }], /in the row at index 0/],
    ['a INT', [null], /no value in the row at index 0/],
    ['a INT', 'text', /must be an array, an RDD/],
  ])('refuse for %s the rows %o', (schema, rows, message) => {
    expect(() => spark.createDataFrame(rows, schema)).toThrow(message);
  });

  it('give a long as a number only while that is exact', async () => {
    expect(await spark.range(2 ** 53 - 1, 2n ** 53n).collect()).toEqual([{ id: 2 ** 53 - 1 }]);
    const beyond = (session) => session.range(2n ** 53n, 2n ** 53n + 1n).collect();
    await expect(beyond(spark)).rejects.toThrow(/9007199254740992 in the column `id`.*spark\.flintframe\.longAs/);
    expect(await beyond(exact)).toEqual([{ id: 2n ** 53n }]);
  });
});

describe('a row', () => {
  it('has its fields as properties, and prints well', async () => {
    const sql = `SELECT 1 a, 1.50 b, map('k', X'FF') c, named_struct('d', DATE'2020-01-02') s, NULL a`;
    const row = await (await spark.sql(sql)).first();
    expect([row.a, row.get(4), row.getAs('a'), row.isNullAt(4), row.length]).toEqual([1, null, 1, true, 5]);
    expect(JSON.stringify(row)).toBe('{"a":1,"b":"1.50","c":{"k":"/w=="},"s":{"d":"2020-01-02"}}');
    expect(inspect(row.s)).toBe('Row { d: 2020-01-02 }');
    expect(() => row.getAs('z')).toThrow('FIELD_NOT_FOUND');
    expect(() => row.get(5)).toThrow('from 0 to 4');
  });

  it('takes any name for a field', async () => {
    const names = ['__proto__', 'length', 'schema', 'get', 'constructor', 'toJSON', 'then', '1', ''];
    const fields = names.map((name) => ({ name, dataType: T.string }));
    const frame = (data) => spark.createDataFrame([data], T.struct(fields));
    const row = await frame(await frame(names).first()).first();
    expect(names.map((name) => [row[name], row.getAs(name)])).toEqual(names.map((name) => [name, name]));
    expect((await frame({ get: 'x' }).first()).toSeq().filter(Boolean)).toEqual(['x']);
  });
});

describe('literals', () => {
  it.each([
    [1, 'int', '1'],
    [2 ** 31, 'bigint', '2147483648'],
    [0.5, 'double', '0.5'],
    [1n, 'bigint', '1'],
    [2n ** 64n, 'decimal(20,0)', '18446744073709551616'],
    [Decimal.from('0.010'), 'decimal(3,3)', '0.010'],
    ["it's", 'string', "it's"],
    [null, 'void', 'NULL'],
    [LocalDate.of(2020, 1, 2), 'date', '2020-01-02'],
    [Timestamp.fromMicroseconds(1), 'timestamp', '1970-01-01 00:00:00.000001'],
    [new Duration(1), 'interval day to second', '0 00:00:00.000001000'],
    [[1, 2.5], 'array<double>', '[1.0,2.5]'],
    [new Map([['a', [1]]]), 'map<string,array<int>>', '{"a":[1]}'],
    [{ a: true }, 'struct<a:boolean>', '{"a":true}'],
  ])('make %o a %s', async (value, type, text) => {
    const frame = spark.range(1).select(F.lit(value).as('v'));
    expect([await frame.dtypes(), await frame.toHiveStrings()]).toEqual([[['v', type]], [text]]);
    expect(await hiveRows(spark, 'SELECT ?', [value])).toEqual([text]);
  });

  it('refuse what has no SQL type', () => {
    const circle = [];
    circle.push(circle);
    for (const value of [undefined, () => 1, new Set(), spark]) expect(() => F.lit(value)).toThrow('LITERAL_TYPE');
    expect(() => F.lit(circle)).toThrow('nested at most');
  });
});

describe('Arrow', () => {
  it('goes out and comes in', async () => {
    const frame = await spark.sql(
      `SELECT id, CAST(id AS STRING) s, TIMESTAMP'2020-01-01 00:00:00.000001' t FROM range(100000)`,
    );
    const table = await frame.filter('id % 2 = 1').toArrow();
    expect([table instanceof arrow.Table, table.numRows, table.getChild('s').get(1)]).toEqual([true, 50_000, '3']);
    const back = spark.createDataFrame(table);
    expect(await back.count()).toBe(50_000);
    expect(await back.orderBy(F.desc('s')).limit(1).toHiveStrings()).toEqual([
      '99999\t99999\t2020-01-01 00:00:00.000001',
    ]);
  });

  it('refuses two columns of one name', async () => {
    await expect(spark.range(1).select('id', 'id').toArrow()).rejects.toThrow('two columns named `id`');
  });

  it('keeps the schema of no rows', async () => {
    const table = await spark.range(0).toArrow();
    expect([table.numRows, await spark.createDataFrame(table).dtypes()]).toEqual([0, [['id', 'bigint']]]);
    expect(await spark.createDataFrame(table).collect()).toEqual([]);
  });
});
