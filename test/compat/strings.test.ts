import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { patterns } from '../support/patterns.js';
import { testSession } from '../support/session.js';

const spark = testSession();
const folder = mkdtempSync(join(tmpdir(), 'flintframe-strings-'));
afterAll(() => rmSync(folder, { recursive: true }));

const expressions = readFileSync(join(import.meta.dirname, 'string-expressions.txt'), 'utf8')
  .split('\n')
  .filter((line) => /^[^#]/.test(line));

// Each match is replaced by itself and its first group, unless Java could keep that from an attempt that failed.
const templateFor = (pattern) => (/\(\?[=!>]|[*+?}]\+/.test(pattern) ? '<$0>' : '<$0|$1>');
const TEXTS = ['', 'ab', 'aab éAb\\n', 'baabab', 'abéa aaabb Aéb a'];
const replacements = fc
  .sample(patterns('java'), { numRuns: 600, seed: 1 })
  .map((pattern) => `(r'${pattern}|(x)', '${templateFor(pattern)}')`);
const replaced = TEXTS.map((text) => `regexp_replace('${text}', p, r)`);

const queries = [
  ...expressions.map((expression) => `SELECT ${expression}, to_json(array(${expression})) AS json`),
  `SELECT 1, to_json(sort_array(collect_list(array(p, ${replaced})))) AS json FROM VALUES ${replacements} AS t(p, r)`,
];

const [jobsPath, answersPath] = ['jobs.json', 'answers.json'].map((name) => join(folder, name));
writeFileSync(jobsPath, JSON.stringify(queries));
const peer = join(import.meta.dirname, 'strings_peer.py');
execFileSync(process.env.FLINTFRAME_PYTHON ?? 'python3', [peer, jobsPath, answersPath], { cwd: folder, stdio: 'pipe' });
const answers = JSON.parse(readFileSync(answersPath, 'utf8'));

async function answer(sql) {
  try {
    const frame = await spark.sql(sql);
    return [(await frame.schema()).catalogString, (await frame.select('json').first()).get(0)];
  } catch (error) {
    return error.condition ?? error.stack;
  }
}

test('functions on strings and bytes give the names, types and values that Spark gives', async () => {
  for (const [i, expression] of expressions.entries())
    expect.soft(await answer(queries[i]), expression).toEqual(answers[i]);
});

test('random patterns match as in Java', async () => {
  const [ours, theirs] = [await answer(queries.at(-1)), answers.at(-1)].map(([, json]) => JSON.parse(json));
  expect(ours).toHaveLength(replacements.length);
  for (const [i, row] of ours.entries()) expect.soft(row, row[0]).toEqual(theirs[i]);
});
