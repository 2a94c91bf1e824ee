// Our functions against Spark's lists, and variants in Parquet files of both.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { functions } from '../../src/index.js';
import { newPath } from '../support/folders.js';
import { hiveRows, testSession } from '../support/session.js';

const spark = testSession();
const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

/** The list is the manual's. Each of its items has names, and then a colon and the reason. */
const leftOut = read('../../docs/compatibility.md')
  .split('## Functions that are left out')[1]
  .split('\n## ')[0]
  .split('\n- ')
  .slice(1)
  .flatMap((item) => /^([^:]+):\s+\w/.exec(item)[1].match(/\w+/g));

const recorded = Object.assign(
  {},
  ...['../variant', '../functions/assorted'].map((folder) => JSON.parse(read(`${folder}/spark-answers.json`))),
);
const wide = Array.from({ length: 300 }, (_, i) => `"k${(i * 7) % 300}":${i}`);
const request = {
  ours: newPath(),
  theirs: newPath(),
  warehouse: newPath(),
  queries: Object.keys(recorded),
  table: `SELECT id, v, array(v, NULL) AS list, named_struct('v', v) AS nested, CAST(id / 4 AS VARIANT) AS number,
      to_variant_object(named_struct('day', DATE'2020-01-02', 'at', TIMESTAMP'2020-01-02 03:04:05.6', 'bytes', X'01')) AS typed
    FROM (SELECT id, parse_json(CASE WHEN id = 0 THEN NULL WHEN id = 1 THEN 'null' WHEN id = 2 THEN '{${wide}}'
      WHEN id = 3 THEN '{${wide.slice(0, 99)}}' WHEN id = 4 THEN '{"a":"text","b":null,"c":{"rare":1}}' ELSE
      concat('{"c":{"d":"', repeat('é', int(id)), '"},"a":', id * id * id, ',"b":[1.25,null,', id, '.5],"e":true}') END) AS v
    FROM range(0, 60, 1, 1))`,
  lookups: ['v:k7::int AS k7', 'v:k280::int AS k280', 'v:c.d::string AS d'],
};
let peer;

async function answer(frame) {
  return [(await frame.schema()).catalogString, ...(await frame.toHiveStrings()).sort()];
}

beforeAll(async () => {
  await (await spark.sql(request.table)).write.parquet(request.ours);
  const script = fileURLToPath(new URL('functions_peer.py', import.meta.url));
  const options = { input: JSON.stringify(request), stdio: 'pipe', maxBuffer: 2 ** 26 } as const;
  peer = JSON.parse(execFileSync(process.env.FLINTFRAME_PYTHON, [script], options).toString());
});

test("SQL has all of Spark's functions but those on the list", async () => {
  const ours = await hiveRows(spark, 'SHOW FUNCTIONS');
  const missing = peer.sql.filter((name) => !ours.includes(name));
  expect(missing.sort()).toEqual(leftOut.filter((name) => peer.sql.includes(name)).sort());
});

test("functions.* has all of PySpark's but those on the list", () => {
  const missing = peer.python.filter((name) => typeof functions[name] !== 'function');
  expect(missing.sort()).toEqual(leftOut.filter((name) => peer.python.includes(name)).sort());
});

test('the list names only functions of Spark', () => {
  expect(leftOut.filter((name) => !peer.sql.includes(name) && !peer.python.includes(name))).toEqual([]);
});

test("the answers that the unit tests expect are Spark's", () => {
  expect(recorded).toEqual(peer.answers);
});

test('Spark reads our variants, and finds their members', async () => {
  expect(peer.ours).toEqual(peer.table);
  expect(peer.looked_up).toEqual(await answer(spark.read.parquet(request.ours).selectExpr(...request.lookups)));
});

test.each(['plain', 'shredded'])("we read Spark's %s variants", async (name) => {
  const folder = join(request.theirs, name);
  const file = readdirSync(folder).find((entry) => entry.endsWith('.parquet'));
  expect(readFileSync(join(folder, file)).includes('typed_value')).toBe(name === 'shredded');
  expect(await answer(spark.read.parquet(folder))).toEqual(peer.table);
});
