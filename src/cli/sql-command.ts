import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { SparkSession } from '../api/session.js';
import { splitStatements } from '../sql/parse.js';
import type { SqlCommand } from './arguments.js';

/** Runs the statements in order, up to the first that fails. Rows are printed as they come. */
export async function runSql({ script, settings }: SqlCommand): Promise<void> {
  const statements = splitStatements('text' in script ? script.text : await readScript(script.file));
  const spark = SparkSession.builder().config(settings).create();
  try {
    for (const statement of statements) {
      for await (const lines of (await spark.sql(statement)).hiveLines()) {
        if (lines.length > 0 && !process.stdout.write(`${lines.join('\n')}\n`)) await once(process.stdout, 'drain');
      }
    }
  } finally {
    await spark.stop();
  }
}

async function readScript(file: string): Promise<string> {
  try {
    const bytes = file === '-' ? await buffer(process.stdin) : await readFile(file);
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new Error(`Cannot read the script ${file}: ${(cause as Error).message}`, { cause });
  }
}
