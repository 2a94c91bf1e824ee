import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { afterAll } from 'vitest';

const root = mkdtempSync(join(tmpdir(), 'flintframe-files-'));
let paths = 0;
afterAll(() => rmSync(root, { recursive: true }));

/** A path that does not exist, in a folder of its own. */
export function newPath(name = 'out') {
  const parent = join(root, String(paths++));
  mkdirSync(parent);
  return join(parent, name);
}

/** A new folder with these contents under these relative paths. */
export function folderOf(files) {
  const folder = newPath('data');
  mkdirSync(folder);
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

/** The relative paths of all the files, hidden ones too, with `ID` in place of a write's id. */
export function filesIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replace(/[\da-f]{8}(-[\da-f]{4,12}){4}/, 'ID'))
    .sort();
}
