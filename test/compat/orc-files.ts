import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const root = join(process.env.FLINTFRAME_SHARED ?? '../shared', 'data');

export const published = readdirSync(root, { recursive: true })
  .filter((name) => name.endsWith('.orc'))
  .sort()
  .map((name) => join(root, name));

/** Spark refuses these too. */
export const REFUSED = {
  // A union has no Spark type.
  'TestOrcFile.testUnionAndTimestamp.orc': /ORC_TYPE_NOT_SUPPORTED.*`union`/,
  // Made to stand for a version of the future.
  'version1999.orc': /it is of version 19\.99/,
  // It has no bytes, and so no schema.
  'zero.orc': /UNABLE_TO_INFER_SCHEMA/,
};

/** Where the file's rows are, if they are published. */
export const answersOf = (path) => join(dirname(path), 'expected', basename(path).replace(/orc$/, 'jsn.gz'));

export const named = (paths) => paths.map((path) => [basename(path), path]);
