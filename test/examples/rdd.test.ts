import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { folderOf } from '../support/folders.js';

const run = (name, ...args) =>
  execFileSync(process.execPath, [`examples/${name}.mjs`, ...args], { encoding: 'utf8' })
    .trimEnd()
    .split('\n');

test('word count', () => {
  expect(run('word-count', folderOf({ a: 'The cat, the hat.\n', b: 'THE cat' }))).toEqual([
    '3\tthe',
    '2\tcat',
    '1\that',
  ]);
});

test("PageRank solves the sample's equations", () => {
  expect(run('page-rank')).toEqual(['1.72\thome', '1.25\tdocs', '0.88\tblog', '0.15\tabout']);
});

test('k-means finds the centres of the rings', () => {
  expect(run('k-means')).toEqual(['0 0', '10 5', '20 10']);
});

test('log parsing', () => {
  expect(run('parse-logs')).toEqual([
    '4 requests, and 1 unreadable',
    '3 clients',
    '2624 bytes',
    '1\t404 /old',
    '1\t500 /search',
  ]);
});
