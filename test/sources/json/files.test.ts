import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { functions as F, types as T } from '../../../src/index.js';
import { folderOf, newPath } from '../../support/folders.js';
import { testSession, withSession } from '../../support/session.js';

const spark = testSession();
const emitted = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
beforeEach(() => void emitted.mockClear());
const warnings = () => emitted.mock.calls.map(([message]) => message);

function open(contents, options = {}, schema?, session = spark) {
  const path = newPath('a.json');
  writeFileSync(path, contents);
  const reader = session.read.options(options);
  return (schema ? reader.schema(schema) : reader).json(path);
}

const table = async (df) => [(await df.schema()).catalogString, ...(await df.toHiveStrings())];
const failure = (action) =>
  action.then(
    () => 'none',
    ({ message }) => message,
  );
const WITH_CORRUPT = 'a INT, b INT, _corrupt_record STRING';

describe('inference', () => {
  test('sorts the fields and merges their types', async () => {
    const text =
      '{"c":1,"a":1,"e":[],"f":{},"__proto__":{"y":1},"s":{"a" : 1.50}}\n{"a":99999999999999999999,"c":1.5,"__proto__":{"x":true},"s":1e3}';
    expect(await table(open(text))).toEqual([
      'struct<__proto__:struct<x:boolean,y:bigint>,a:decimal(20,0),c:double,e:array<string>,s:string>',
      '{"x":null,"y":1}\t1\t1.0\t[]\t{"a" : 1.50}',
      '{"x":true,"y":null}\t99999999999999999999\t1.5\tNULL\t1e3',
    ]);
  });

  test('adds a column for corrupt records, though not for nulls', async () => {
    expect(await table(open('{"a":1}\n[1]\n{'))).toEqual([
      'struct<_corrupt_record:string,a:bigint>',
      'NULL\t1',
      '[1]\tNULL',
      '{\tNULL',
    ]);
    expect(await table(open('{"a":1}\nnull\n'))).toEqual(['struct<a:bigint>', '1', 'NULL']);
    expect(await table(open('{"a":1}\n{', { mode: 'dropMalformed' }))).toEqual(['struct<a:bigint>', '1']);
    expect(await table(open(''))).toEqual(['struct<>']);
  });

  test('refuses what has no schema', async () => {
    expect(await failure(open('{"a":1}\n1', { mode: 'failFast' }).schema())).toMatch(
      /INVALID_JSON_RECORD_TYPE.*line 2 of/,
    );
    expect(await failure(open('{"a":1,"A":2}').schema())).toMatch(/COLUMN_ALREADY_EXISTS/);
    const keyed = Array.from({ length: 70000 }, (_, i) => `{"k${i}":1}`).join('\n');
    expect(await failure(open(keyed).schema())).toMatch(/JSON_TOO_MANY_FIELDS/);
  });

  test('covers a large file on the workers, or a sample of it', async () => {
    const text = `${'{"n":1,"text":"some words"}\n'.repeat(40000)}{"n":0.5,"last":true}`;
    const df = open(text);
    expect((await df.schema()).catalogString).toBe('struct<last:boolean,n:double,text:string>');
    expect(await df.agg(F.sum('n')).toHiveStrings()).toEqual(['40000.5']);
    expect((await open(text, { samplingRatio: 0.1 }).schema()).catalogString).toBe('struct<n:bigint,text:string>');
  });
});

describe('malformed records', () => {
  const text = '{"a":1,"b":2}\n{"a":"x","b":3}\n{"a":\n[{"a":4},{"b":[]}]\n[]';

  test('keep what could be read, and are counted', async () => {
    expect(await open(text, {}, WITH_CORRUPT).toHiveStrings()).toEqual([
      '1\t2\tNULL',
      'NULL\t3\t{"a":"x","b":3}',
      'NULL\tNULL\t{"a":',
      '4\tNULL\t[{"a":4},{"b":[]}]',
      'NULL\tNULL\t[{"a":4},{"b":[]}]',
    ]);
    expect(warnings()).toEqual([
      expect.stringMatching(/^4 record.*line 2 of .*"x" in the field `a` is not a valid "INT"/),
    ]);
  });

  test('are dropped by the fields that a query reads', async () => {
    const df = open(text, { mode: 'DROPMALFORMED' }, WITH_CORRUPT);
    expect(await df.toHiveStrings()).toEqual(['1\t2\tNULL']);
    expect(await df.select('b').toHiveStrings()).toEqual(['2', '3']);
    expect(await df.count()).toBe(4);
  });

  test('can be selected alone, and can fail the query', async () => {
    expect(await open(text, {}, WITH_CORRUPT).where('_corrupt_record IS NOT NULL').count()).toBe(4);
    expect(await failure(open(text, { mode: 'FAILFAST' }, WITH_CORRUPT).collect())).toMatch(
      /MALFORMED_RECORD.*line 2 of/,
    );
  });

  test('are the whole file with multiLine', async () => {
    expect(await open('[{"a":1},\n{"a":', { multiLine: true }, WITH_CORRUPT).toHiveStrings()).toEqual([
      'NULL\tNULL\t[{"a":1},\n{"a":',
    ]);
  });

  test('include those that are not UTF-8', async () => {
    const bytes = Buffer.concat([Buffer.from('{"s":"é"}\n{"s":"'), Buffer.of(0xff), Buffer.from('"}')]);
    expect((await table(open(bytes))).slice(1)).toEqual(['NULL\té', '{"s":"\ufffd"}\tNULL']);
  });
});

describe('files as people save them', () => {
  const records = [
    { a: 1, s: 'café' },
    { a: 2, s: 'b' },
  ];
  const clean = ['struct<a:bigint,s:string>', '1\tcafé', '2\tb'];
  const lines = records.map((record) => JSON.stringify(record)).join('\r\n');
  const pretty = JSON.stringify(records, undefined, 2);

  test.each([
    ['a JSON array over several lines', pretty],
    ['JSON records over several lines', records.map((record) => JSON.stringify(record, undefined, 2)).join('\n')],
    ['the encoding utf-16le', Buffer.from(`\ufeff${lines}`, 'utf16le')],
    ['the encoding windows-1252', Buffer.from(lines, 'latin1')],
    ['followed another', lines.replace('\r\n', '')],
  ])('%s is read and reported once', async (finding, contents) => {
    expect(await table(open(contents))).toEqual(clean);
    expect(warnings()).toEqual([expect.stringContaining(finding)]);
  });

  test('options and the setting win', async () => {
    expect(await open(pretty, { multiLine: false }).columns()).toEqual(['_corrupt_record']);
    await withSession({ 'spark.flintframe.detectFileDialect': false }, async (plain) => {
      expect(await open(pretty, {}, undefined, plain).columns()).toEqual(['_corrupt_record']);
      expect(await open(lines, { multiLine: true }, undefined, plain).count()).toBe(1);
      const large = `[${'{"a":1},'.repeat(600000)}{"a":1}] {"a":2}`;
      expect(await open(large, { multiLine: true }, undefined, plain).count()).toBe(600001);
    });
  });

  test('a first line that is cut short does not make the file one record', async () => {
    expect(await open('{"a":\n{"a":2}\n{"a":3}\n', {}, 'a INT').toHiveStrings()).toEqual(['NULL', '2', '3']);
  });

  test('a fault late in an array, and a late change of encoding, name their line', async () => {
    expect(await failure(open(`[\n${'{"a":1},\n'.repeat(100)}{"a":}]`).count())).toMatch(
      /JSON_BROKEN_SEQUENCE.*line 102 of/,
    );
    const late = Buffer.from(`${'{"s":"plain"}\n'.repeat(20000)}{"s":"café"}`, 'latin1');
    expect(await failure(open(late).count())).toMatch(/JSON_OTHER_ENCODING.*line 20001 of/);
  });

  test('a fault in an indented file is named, with its line', async () => {
    expect(await failure(open(pretty.replace('"a": 2', '// two')).count())).toMatch(/line 7 of.*allowComments/);
    expect(await open('{\n{"a":1}', {}, 'a INT').toHiveStrings()).toEqual(['NULL', '1']);
  });

  test('files of a folder may differ', async () => {
    const folder = folderOf({ 'a.json': lines, 'b.json.gz': gzipSync(pretty), 'c.json': '' });
    expect(await table(spark.read.json(folder))).toEqual([...clean, ...clean.slice(1)]);
  });
});

describe('limits', () => {
  const nested = (depth) => `${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`;

  test('of nesting and of numbers make a record malformed', async () => {
    expect(await open(nested(1000), {}, 'a STRING').toHiveStrings()).toEqual([nested(999)]);
    expect(await failure(open(nested(1001), { mode: 'FAILFAST' }).count())).toMatch(/more than 1000 levels/);
    expect(await failure(open(`{"a":${'1'.repeat(1001)}}`, { mode: 'FAILFAST' }).count())).toMatch(
      /more than 1000 characters/,
    );
  });

  test('the deepest schema can be inferred and read', async () => {
    expect(
      await open(nested(1000))
        .select(F.to_json(F.struct('a')))
        .toHiveStrings(),
    ).toEqual([nested(1000)]);
  });

  test('of a record stop the reading, but an array may be larger', async () => {
    const text = 'x'.repeat(2 ** 20);
    expect(await failure(open(`{"s":"${text.repeat(65)}"}`).count())).toMatch(/JSON_RECORD_TOO_LARGE.*64 MiB/);
    expect(await open(JSON.stringify(Array(65).fill({ text })), {}, 'text STRING').count()).toBe(65);
  });
});

describe('writing', () => {
  async function written(sql, options = {}) {
    const folder = newPath();
    await (await spark.sql(sql)).write.options(options).json(folder);
    const [name] = readdirSync(folder).filter((file) => file.startsWith('part-'));
    return { folder, name, bytes: readFileSync(join(folder, name)) };
  }
  const sql = "SELECT * FROM VALUES (1, NULL, DATE'2020-01-02'), (NULL, array('é'), NULL) t(a, b, c)";

  test('leaves out null fields, unless told otherwise', async () => {
    expect(String((await written(sql)).bytes)).toBe('{"a":1,"c":"2020-01-02"}\n{"b":["é"]}\n');
    const { name, bytes } = await written(sql, { ignoreNullFields: false, dateFormat: 'd.M.y', compression: 'gzip' });
    expect(name).toMatch(/\.json\.gz$/);
    expect(String(gunzipSync(bytes))).toBe('{"a":1,"b":null,"c":"2.1.2020"}\n{"a":null,"b":["é"],"c":null}\n');
  });

  test.each([{ encoding: 'UTF-16LE', lineSep: '\r\n' }, { pretty: true }, { lineSep: '|' }])(
    'reads back with %o',
    async (options) => {
      const { folder } = await written(sql, options);
      expect(await spark.read.options(options).json(folder).toHiveStrings()).toEqual([
        '1\tNULL\t2020-01-02',
        'NULL\t["é"]\tNULL',
      ]);
    },
  );

  test('refuses what it cannot do', async () => {
    expect(await failure(written("SELECT CAST('1 day' AS INTERVAL) AS i"))).toMatch(
      /UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE/,
    );
    expect(await failure(written(sql, { header: true }))).toMatch(/UNSUPPORTED_FEATURE.*header/);
    expect(await failure(open('{}', {}, 'm MAP<INT, INT>').count())).toMatch(/INVALID_JSON_SCHEMA_MAP_TYPE/);
  });
});

test('the functions take types and options as JavaScript values', async () => {
  const parsed = F.from_json('text', T.struct({ 'a b': T.date }), { dateFormat: 'd.M.y' });
  const df = spark.range(5000).select(F.expr(`'{"a b":"2.1.' || (2000 + id % 2) || '"}'`).as('text'));
  const counts = df
    .groupBy(F.to_json(parsed, {}).as('json'), F.get_json_object('text', '$.a b'))
    .count()
    .orderBy('json');
  expect(await counts.toHiveStrings()).toEqual([
    '{"a b":"2000-01-02"}\t2.1.2000\t2500',
    '{"a b":"2001-01-02"}\t2.1.2001\t2500',
  ]);
});

test('a path selects the same whether it is a constant or a column', async () => {
  const text = `'{"a":null,"a":{"x":1},"a":{"b":[null,-0,12,{"c":1e1},"s"]}}'`;
  for (const path of [
    '$',
    '$.a',
    '$.a.b[0]',
    '$.a.b[1]',
    '$.a.b[2]',
    '$.a.b[3].c',
    '$.a.b[4]',
    '$.a.b[4294967296]',
    '$[0]',
  ]) {
    const pair = [`'${path}'`, `IF(id = 0, '${path}', '')`].map((argument) => `get_json_object(${text}, ${argument})`);
    expect(await spark.range(1).selectExpr(pair.join(' <=> ')).toHiveStrings(), path).toEqual(['true']);
  }
});
