import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { functions as F } from '../../../src/index.js';
import { folderOf, newPath } from '../../support/folders.js';
import { hiveRows, testSession, withSession } from '../../support/session.js';

const spark = testSession();
const emitted = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
beforeEach(() => void emitted.mockClear());
const warnings = () => emitted.mock.calls.map(([message]) => message);

function open(contents, options = {}, schema?, session = spark) {
  const path = newPath('a.xml');
  writeFileSync(path, contents);
  const reader = session.read.options({ rowTag: 'r', ...options });
  return (schema ? reader.schema(schema) : reader).xml(path);
}

async function written(sql, options = {}) {
  const path = newPath();
  await (await spark.sql(sql)).write.options({ rowTag: 'r', ...options }).xml(path);
  return readFileSync(
    join(
      path,
      readdirSync(path).find((name) => name.startsWith('part')),
    ),
  );
}

const table = async (df) => [(await df.schema()).catalogString, ...(await df.toHiveStrings())];

describe('rows', () => {
  test('are found at any depth, but not in a comment, in CDATA or in another row', async () => {
    const text = '<R><r k="1"/><!--<r k="0"/>--><![CDATA[<r k="0"/>]]><x><r k="2"><r>3</r></r></x><rr/></R><r k="4"/>';
    expect(await table(open(text))).toEqual(['struct<_k:bigint,r:bigint>', '1\tNULL', '2\t3', '4\tNULL']);
    expect(warnings()).toEqual([]);
  });

  test('need their tag, and a wrong one is reported', async () => {
    await expect(spark.read.xml(folderOf({ 'a.xml': '<r/>' })).schema()).rejects.toThrow(/XML_ROW_TAG_MISSING/);
    expect(await table(open('<R><row>1</row></R>'))).toEqual(['struct<>']);
    expect(warnings()).toEqual([expect.stringMatching(/No <r> in .*"rowTag"/)]);
  });

  test('of several files, compressed or not, share a schema', async () => {
    const folder = folderOf({
      'p=1/a.xml': '<r><a>1</a></r>',
      'p=2/b.XML.gz': gzipSync('<r><a k="x">2.5</a><a/></r>'),
    });
    const frame = spark.read.format('com.databricks.spark.xml').option('rowTag', 'r').load(folder);
    expect(await table(frame.orderBy('p'))).toEqual([
      'struct<a:array<struct<_VALUE:double,_k:string>>,p:int>',
      '[{"_VALUE":1.0,"_k":null}]\t1',
      '[{"_VALUE":2.5,"_k":"x"},{"_VALUE":null,"_k":null}]\t2',
    ]);
  });

  test('may be sampled for the schema', async () => {
    expect((await open('<r a="1"/><r b="1"/><r c="1"/>', { samplingRatio: 0.5 }).schema()).catalogString).toBe(
      'struct<_a:bigint,_c:bigint>',
    );
  });

  test('keep the wildcard to unknown elements, whichever columns are read', async () => {
    const frame = open('<r><a>1</a><b>2</b></r>', {}, 'a INT, xs_any ARRAY<STRING>');
    expect(await frame.select('xs_any').toHiveStrings()).toEqual(['["2"]']);
  });

  test.each(['rowValidationXSDPath', 'multiLine', 'rowTags'])('%s is refused', (option) =>
    expect(open('<r/>', { [option]: 'false' }).schema()).rejects.toThrow(/UNSUPPORTED_FEATURE/),
  );
});

describe('malformed records', () => {
  const TEXT = '<R>\r\n<r><a>1</a></r>\r<r><a>2</b></r>\n<r><a>x</a></r>\n<r><a>4</a></r>';
  const SCHEMA = 'a INT, _corrupt_record STRING';

  test('keep their text, hide no later row, and make one warning', async () => {
    expect(await open(TEXT, {}, SCHEMA).toHiveStrings()).toEqual([
      '1\tNULL',
      'NULL\t<r><a>2</b></r>',
      'NULL\t<r><a>x</a></r>',
      '4\tNULL',
      'NULL\t',
    ]);
    expect(warnings()).toEqual([expect.stringMatching(/^3 record.* line 3 of .*a\.xml: <a> is closed by <\/b>/)]);
  });

  test('are dropped, or refused', async () => {
    expect(await open(TEXT, { mode: 'dropMalformed' }, SCHEMA).toHiveStrings()).toEqual(['1\tNULL', '4\tNULL']);
    await expect(open(TEXT, { mode: 'failFast' }, SCHEMA).collect()).rejects.toThrow(/MALFORMED_RECORD.*line 3 of/);
    await expect(open(TEXT, { mode: 'failFast' }).schema()).rejects.toThrow(/MALFORMED_RECORD.*line 3 of/);
    expect((await open(TEXT).schema()).catalogString).toBe('struct<_corrupt_record:string,a:string>');
  });

  test.each([
    ['<R><r/><x><a/></r></R>', /<\/r> closes no element/],
    ['<R><r/>', /the file ends inside <R>/],
    ['a,b\n1,2', /text outside any element/],
    ['<r><a>1,5</a></r>', /`a` is "DOUBLE", and cannot hold "1,5"/],
    ['<r>&nbsp;</r>', /&nbsp; is not declared/],
    [`<r>${'<a>'.repeat(300)}`, /nested more than 256 deep/],
    [`<r ${Array.from({ length: 1001 }, (_, i) => `a${i}=""`).join(' ')}/>`, /more than 1000 attributes/],
  ])('%.30s', (text, reason) => expect(open(text, { mode: 'failFast' }, 'a DOUBLE').collect()).rejects.toThrow(reason));

  test('nesting around the rows and the number of fields have limits', async () => {
    await expect(open('<a>'.repeat(300)).schema()).rejects.toThrow(/XML_LIMIT.*256 levels/);
    const keyed = Array.from({ length: 66_000 }, (_, i) => `<k${i}/>`).join('');
    await expect(open(`<r>${keyed}</r>`).schema()).rejects.toThrow(/XML_TOO_MANY_FIELDS/);
  });
});

describe('entities', () => {
  test('that the document declares are expanded', async () => {
    const text = '<!DOCTYPE R [<!-- \' --><!ELEMENT r ANY><!ENTITY e "a>&#98;">]><R><r k="&e;"/></R>';
    expect(await open(text).toHiveStrings()).toEqual(['a>b']);
  });

  test('are never read from elsewhere', async () => {
    const folder = folderOf({ 'note.txt': 'private', 'more.dtd': '<!ENTITY f "private">' });
    const text = `<!DOCTYPE R SYSTEM "${folder}/more.dtd" [<!ENTITY e SYSTEM "${folder}/note.txt">]><R><r>&e;</r><r>&f;</r></R>`;
    expect(await open(text).toHiveStrings()).toEqual(['<r>&e;</r>', '<r>&f;</r>']);
    expect(warnings()).toEqual([expect.stringMatching(/&e; is external, and is never read/)]);
    await expect(hiveRows(spark, "SELECT xpath_string(:text, '.')", { text })).rejects.toThrow(/is external/);
  });

  test('cannot multiply without end', async () => {
    const levels = Array.from({ length: 12 }, (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`).join('');
    const read = (body) =>
      open(`<!DOCTYPE r [<!ENTITY e0 "ha"><!ENTITY me "&me;">${levels}]>${body}`, { mode: 'failFast' });
    await expect(read('<r>&e12;</r>').schema()).rejects.toThrow(/passes the limit/);
    await expect(read('<r>&me;</r>').schema()).rejects.toThrow(/nested more than 32/);
  });
});

describe('files as people save them', () => {
  const ROW = '<R><r><a>Zoë</a></r></R>';
  const declared = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>${ROW}`;

  test.each([
    ['byte order marks', `\ufeff\ufeff${declared('UTF-8')}`, undefined],
    ['UTF-16', Buffer.from(`\ufeff${declared('UTF-8')}`, 'utf16le'), 'utf-16le'],
    ['UTF-16 without a mark', Buffer.from(ROW, 'utf16le').swap16(), 'utf-16be'],
    ['a declared code page', Buffer.from(declared('ISO-8859-15'), 'latin1'), 'iso-8859-15'],
    ['an undeclared code page', Buffer.from(ROW, 'latin1'), 'windows-1252'],
    ['UTF-8 that claims to be UTF-16', declared('utf-16'), undefined],
  ])('%s', async (_, contents, encoding) => {
    expect(await table(open(contents))).toEqual(['struct<a:string>', 'Zoë']);
    expect(warnings()).toEqual(encoding ? [expect.stringContaining(`the encoding ${encoding}`)] : []);
  });

  test('bytes that are not UTF-8 later on name the option', async () => {
    const contents = Buffer.from(' '.repeat(200_000) + ROW, 'latin1');
    await expect(open(contents).collect()).rejects.toThrow(/XML_OTHER_ENCODING.*byte 200011.*"encoding"/);
    expect(await open(contents, { encoding: 'latin1' }).toHiveStrings()).toEqual(['Zoë']);
  });

  test('codes keep their zeros, unless detection is off', async () => {
    const text = '<R><r zip="01234" n=""/><r zip="90210" n="0"/></R>';
    expect(await table(open(text))).toEqual(['struct<_n:bigint,_zip:string>', 'NULL\t01234', '0\t90210']);
    expect(warnings()).toEqual([expect.stringContaining('_zip, kept as strings')]);
    await withSession({ 'spark.flintframe.detectFileDialect': false }, async (session) =>
      expect(await open(text, {}, undefined, session).toHiveStrings()).toEqual(['NULL\t1234', '0\t90210']),
    );
  });
});

describe('writing', () => {
  test('lays a file out as Spark does', async () => {
    expect(String(await written("SELECT 1 AS _k, 'é' AS s"))).toBe(
      '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<ROWS>\n    <r k="1">\n        <s>é</s>\n    </r>\n</ROWS>',
    );
    expect(String(await written('SELECT 1 AS a', { indent: '', rootTag: 'all k="1"', declaration: '' }))).toBe(
      '<all k="1">\n<r><a>1</a></r>\n</all>',
    );
  });

  test('declares its encoding, and writes what that lacks as references', async () => {
    const bytes = await written("SELECT 'é€😀' AS s", { encoding: 'ISO-8859-1' });
    expect(bytes.toString('latin1')).toMatch(/encoding="ISO-8859-1".*<s>é&#x20ac;&#x1f600;<\/s>/s);
    expect(await open(bytes).toHiveStrings()).toEqual(['é€😀']);
  });

  test.each([
    ['SELECT 1 AS `a b`', {}, /INVALID_XML_NAME.*`a b`/],
    ["SELECT map('a><b', 1) AS m", { validateName: false }, /INVALID_XML_NAME/],
    ["SELECT 'a\\u0001' AS s", {}, /INVALID_XML_CHARACTER/],
    ['SELECT array(1) AS _a', {}, /as the XML attribute/],
    ['SELECT 1 AS a', { rootTag: 'a><b' }, /INVALID_OPTION_VALUE/],
  ])('refuses %s with %j', (sql, options, error) => expect(written(sql, options)).rejects.toThrow(error));

  test('goes through the workers, in partitions and compressed', async () => {
    const path = newPath();
    const frame = spark
      .range(9000)
      .selectExpr('id', "named_struct('_k', id, 'v', array(id, 1)) AS s", 'int(id % 2) AS p');
    await frame.write.options({ rowTag: 'r', compression: 'gzip' }).partitionBy('p').xml(path);
    const totals = (df) => df.selectExpr('sum(hash(id, s, p))', 'count(*)').toHiveStrings();
    expect(await totals(spark.read.option('rowTag', 'r').xml(path))).toEqual(await totals(frame));
  });
});

test('a time of day may have a pattern', async () => {
  const options = "map('timeFormat', 'HH-mm', 'indent', '')";
  const sql = `SELECT text, from_xml(text, 't TIME', ${options}) FROM (SELECT to_xml(named_struct('t', TIME'14:30:45'), ${options}) AS text)`;
  expect(await hiveRows(spark, sql)).toEqual(['<ROW><t>14-30</t></ROW>\n\t{"t":14:30:00}']);
});

test('the functions take schemas and options as JavaScript values', async () => {
  const text = F.to_xml(F.struct('id'), { rowTag: 'r' });
  const frame = spark
    .range(2)
    .select(F.from_xml(text, F.schema_of_xml('<r><id>1</id></r>')), F.xpath_int(text, F.lit('r/id + 1')));
  expect(await frame.toHiveStrings()).toEqual(['{"id":0}\t1', '{"id":1}\t2']);
});

test.each([
  ["xpath('<a/>', 'a[')", /INVALID_XPATH.*it ends where a name should be/],
  ["xpath('<a/>', 'count(a)')", /INVALID_XPATH.*a number where nodes are needed/],
  ["xpath('<a/>', 'document(\"b.xml\")')", /INVALID_XPATH.*no function document/],
  ["xpath('<a/>', repeat('(', 5000))", /INVALID_XPATH.*1000 tokens/],
  ["xpath('<a>', 'a')", /INVALID_XML_DOCUMENT.*ends inside <a>/],
])('%s is refused', (call, error) => expect(hiveRows(spark, `SELECT ${call}`)).rejects.toThrow(error));
