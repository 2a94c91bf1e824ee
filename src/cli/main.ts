#!/usr/bin/env node
import { createRequire } from 'node:module';
import { parseCommand, USAGE, UsageError } from './arguments.js';

const FAILED = 1;
const MISUSED = 2;

async function main(): Promise<void> {
  const command = parseCommand(process.argv.slice(2));
  if (command.kind === 'sql') await (await import('./sql-command.js')).runSql(command);
  else if (command.kind === 'help') console.log(USAGE);
  else console.log(createRequire(import.meta.url)('../../package.json').version);
}

function report(error: unknown): void {
  const misused = error instanceof UsageError;
  const message = error instanceof Error ? error.message : String(error);
  console.error(misused ? `${message} See flintframe --help.` : message);
  process.exitCode = misused ? MISUSED : FAILED;
}

// A closed pipe means that the reader, such as `head`, has had enough.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') report(error);
  process.exit();
});

main().catch(report);
