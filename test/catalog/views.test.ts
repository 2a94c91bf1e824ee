import { expect, test } from 'vitest';
import { warehouseSession } from './statements.js';

const { spark, run, fails } = warehouseSession();

test('a view in SQL finds its names anew, and a view of a DataFrame keeps them', async () => {
  await run('CREATE TEMP VIEW base AS SELECT 1 a', 'CREATE TEMP VIEW written AS TABLE base');
  await spark.table('base').createTempView('bound');
  expect(await run('CREATE OR REPLACE TEMP VIEW base AS SELECT 2 a', 'SELECT * FROM written, bound')).toEqual(['2|1']);
  await fails('CREATE OR REPLACE TEMP VIEW base AS TABLE written', 'RECURSIVE_VIEW');
  await fails('CREATE VIEW lasting AS TABLE base', 'INVALID_TEMP_OBJ_REFERENCE');
  await fails('CREATE TEMP VIEW BASE AS SELECT 1', 'TEMP_TABLE_OR_VIEW_ALREADY_EXISTS');
  await run('DROP VIEW base');
  await fails('TABLE written', 'TABLE_OR_VIEW_NOT_FOUND');
  expect(await run('WITH written AS (SELECT 3) TABLE written')).toEqual(['3']);
});

test('a view keeps its database and its settings, and no later temporary view hides its table', async () => {
  await run('CREATE DATABASE other', 'USE other', "CREATE TABLE t AS SELECT 'x' s", 'SET spark.sql.ansi.enabled=false');
  await run('CREATE VIEW default.v (n) AS SELECT CAST(s AS INT) FROM t', 'RESET', 'USE default');
  expect(await run("CREATE TEMP VIEW t AS SELECT '1' s", 'TABLE v')).toEqual(['NULL']);
  await fails('CREATE VIEW w AS SELECT 1 + 1', 'CREATE_PERMANENT_VIEW_WITHOUT_ALIAS');
  await fails('CREATE VIEW w (a, b) AS SELECT 1', 'CREATE_VIEW_COLUMN_ARITY_MISMATCH');
  await fails('INSERT INTO v VALUES (1)', 'EXPECT_TABLE_NOT_VIEW');
  await fails('DROP VIEW other.t', 'WRONG_COMMAND_FOR_OBJECT_TYPE');
});

test.each([
  ['BINDING', 'CANNOT_UP_CAST_DATATYPE'],
  ['COMPENSATION', 'struct<a:int>'],
  ['TYPE EVOLUTION', 'struct<a:string>'],
  ['EVOLUTION', 'struct<b:int,a:string>'],
])('WITH SCHEMA %s meets a changed table with %s', async (mode, outcome) => {
  await run(
    'CREATE OR REPLACE TABLE changing (a INT)',
    `CREATE OR REPLACE VIEW m WITH SCHEMA ${mode} AS TABLE changing`,
  );
  await run('CREATE OR REPLACE TABLE changing (b INT, a STRING)');
  const found = spark.table('m').schema();
  expect(
    await found.then(
      (schema) => schema.catalogString,
      (error) => error.condition,
    ),
  ).toBe(outcome);
});

test('views nest only so deep', async () => {
  await run('CREATE TEMP VIEW n0 AS SELECT 1 a');
  for (let i = 1; i <= 100; i++) await run(`CREATE TEMP VIEW n${i} AS TABLE n${i - 1}`);
  await fails('TABLE n100', 'VIEW_EXCEED_MAX_NESTED_DEPTH');
  expect(await run('TABLE n99')).toEqual(['1']);
});

test('a parameter in stored text stays a value', async () => {
  const text = "\\' || 'x -- ${spark.sql.ansi.enabled}";
  await spark.sql('CREATE VIEW given AS SELECT :text t, 1-:n n', { text, n: -2 });
  expect(await run('TABLE given')).toEqual([`${text}|3`]);
});
