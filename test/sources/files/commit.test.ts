import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { localFileSystem } from '../../../src/sources/file-system/local.js';
import { listFiles } from '../../../src/sources/listing/list-files.js';
import { filesIn, folderOf, newPath } from '../../support/folders.js';
import { testSession } from '../../support/session.js';

const spark = testSession();
afterEach(() => vi.restoreAllMocks());

const OLD = { 'k=0/a': 'old0', 'k=1/a': 'old1', 'k=1/b': 'old2' };
const KINDS = {
  append: { prepare: () => folderOf(OLD), mode: 'append', after: 'new1 new2 old0 old1 old2' },
  overwrite: { prepare: () => folderOf(OLD), mode: 'overwrite', after: 'new1 new2' },
  dynamic: { prepare: () => folderOf(OLD), mode: 'overwrite', overwrites: 'dynamic', after: 'new1 new2 old0' },
  create: { prepare: () => newPath(), mode: 'error', after: 'new1 new2' },
  overFile: { prepare: () => join(folderOf({ file: 'old0' }), 'file'), mode: 'overwrite', after: 'new1 new2' },
};

function write(path, { mode, overwrites = 'static' }) {
  const frame = spark.range(1, 3).selectExpr("concat('new', id)", 'id AS k');
  return frame.write.mode(mode).option('partitionOverwriteMode', overwrites).partitionBy('k').text(path);
}

const contents = (path) =>
  spark.read
    .text(path)
    .select('value')
    .toHiveStrings()
    .then(
      (lines) => lines.sort().join(' '),
      (error) => error.condition,
    );

/** Lets `step` run before each call that changes the file system. */
function beforeEachChange(step) {
  for (const name of ['makeFolder', 'rename', 'delete']) {
    const real = localFileSystem[name];
    vi.spyOn(localFileSystem, name).mockImplementation(async (...args) => (await step(), real(...args)));
  }
}

describe.each(Object.entries(KINDS))('%s', (_, kind) => {
  test('is whole or absent wherever the writer stops', async () => {
    const seen = new Set();
    for (let steps = 0, isFinished = false; !isFinished; steps++) {
      const path = kind.prepare();
      const before = await contents(path);
      let left = steps;
      const stopped = deferred();
      beforeEachChange(() => (left-- > 0 ? undefined : (stopped.resolve(false), new Promise(() => undefined))));
      isFinished = await Promise.race([write(path, kind).then(() => true), stopped.promise]);
      vi.restoreAllMocks();
      const found = await contents(path);
      expect(isFinished ? [kind.after] : [before, kind.after]).toContain(found);
      seen.add(found);
    }
    expect(seen.size).toBe(2);
  });

  test('changes nothing if the disk is full', async () => {
    const path = kind.prepare();
    const before = [await contents(path), filesIn(dirname(path))];
    const real = localFileSystem.create;
    vi.spyOn(localFileSystem, 'create').mockImplementation((file) => {
      if (/journal/.test(file) || kind.mode === 'error') throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
      return real(file);
    });
    await expect(write(path, kind)).rejects.toThrow('no space');
    expect([await contents(path), filesIn(dirname(path))]).toEqual(before);
  });
});

function deferred() {
  const result = {};
  result.promise = new Promise((resolve) => (result.resolve = resolve));
  return result;
}

test('writers and readers in any interleaving see only whole writes', async () => {
  const property = fc.asyncProperty(fc.infiniteStream(fc.nat(40)), async (delays) => {
    const path = folderOf({ 'k=1/a': 'old', 'k=2/a': 'old' });
    for (const name of ['status', 'list', 'makeFolder', 'rename', 'delete']) {
      const real = localFileSystem[name];
      vi.spyOn(localFileSystem, name).mockImplementation(async (...args) => {
        for (let turns = delays.next().value; turns > 30; turns--) await new Promise(setImmediate);
        return real(...args);
      });
    }
    let writing = 3;
    async function watch() {
      do {
        const ids = (await listFiles([path])).files.map((file) => file.path.slice(file.path.lastIndexOf('/')));
        expect(ids).toEqual([ids[0], ids[0]]);
      } while (writing > 0);
    }
    const writers = [0, 1, 2].map(() => write(path, KINDS.overwrite).finally(() => writing--));
    await Promise.all([...writers, watch()]).finally(() => vi.restoreAllMocks());
    expect(await contents(path)).toBe('new1 new2');
    expect(readdirSync(path)).toEqual(['_SUCCESS', 'k=1', 'k=2']);
  });
  await fc.assert(property, { numRuns: 40, endOnFailure: true });
});

test('a journal of another version is refused', async () => {
  const journal = JSON.stringify({ version: 2, adds: [], replaces: [''] });
  const path = folderOf({ a: 'old', '.flintframe-commit/id/journal.json': journal });
  expect(await contents(path)).toBe('UNREADABLE_COMMIT_JOURNAL');
  writeFileSync(join(path, '.flintframe-commit/id/journal.json'), '{"version":1,"adds":[],"replaces":["../"]}');
  expect(await contents(path)).toBe('UNREADABLE_COMMIT_JOURNAL');
});

test('no commit reaches through a link', async () => {
  const outside = folderOf({ 'inner/precious': 'kept' });
  const journal = JSON.stringify({ version: 1, adds: [], replaces: ['.link/inner'] });
  const planted = folderOf({ a: 'old', '.flintframe-commit/id/journal.json': journal });
  symlinkSync(outside, join(planted, '.link'));
  symlinkSync(outside, join(planted, '.flintframe-commit/id/files'));
  const linked = folderOf({ 'k=0/a': 'old' });
  symlinkSync(outside, join(linked, '.flintframe-commit'));
  expect([await contents(planted), await contents(linked)]).toEqual(['old', 'old']);

  const table = folderOf({});
  symlinkSync(outside, join(table, 'k=1'));
  await expect(write(table, KINDS.append)).rejects.toThrow('k=1 is a link');
  await write(table, KINDS.overwrite);
  expect(filesIn(outside)).toEqual(['inner/precious']);
});

test('a writer that is killed at random loses nothing, and the next one clears up', async () => {
  const path = newPath();
  const script = fileURLToPath(new URL('endless-writer.mjs', import.meta.url));
  for (const delay of fc.sample(fc.noBias(fc.nat(80)), 6)) {
    const writer = spawn(process.execPath, [script, path], { stdio: ['ignore', 'pipe', 'inherit'] });
    await once(writer.stdout, 'data');
    setTimeout(() => writer.kill('SIGKILL'), delay);
    await once(writer, 'exit');
    const writes = await spark.read.text(path).groupBy('value').count().collect();
    expect(writes.length).toBeGreaterThan(0);
    for (const row of writes) expect(row.get(1)).toBe(200);
  }
  await write(path, KINDS.overwrite);
  expect(filesIn(dirname(path))).toEqual([
    'out/_SUCCESS',
    'out/k=1/part-00000-ID.c000.txt',
    'out/k=2/part-00000-ID.c000.txt',
  ]);
});
