import { parseArgs } from 'node:util';

export const USAGE = `Usage: flintframe sql (-e SQL | -f FILE) [options]

Runs SQL statements, separated by semicolons, and prints each row on a line with tabs between its values.

  -e SQL               The statements to run.
  -f FILE              A file of statements, or - for standard input.
  --master MASTER      local[N] for N threads. The default is local[*], one per core.
  -c, --conf KEY=VALUE A setting, such as spark.sql.session.timeZone=UTC. It may be repeated.
  -h, --help           Print this text.
  -v, --version        Print the version.

Example: flintframe sql -e "SELECT count(*) FROM range(1000)"`;

/** A command line that makes no sense. */
export class UsageError extends Error {}

export interface SqlCommand {
  readonly kind: 'sql';
  readonly script: { readonly text: string } | { readonly file: string };
  readonly settings: ReadonlyMap<string, string>;
}

export type Command = SqlCommand | { readonly kind: 'help' | 'version' };

const OPTIONS = {
  e: { type: 'string' },
  f: { type: 'string' },
  master: { type: 'string' },
  conf: { type: 'string', short: 'c' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export function parseCommand(args: string[]): Command {
  // Not strict, which would refuse SQL that starts with a comment for looking like an option.
  const { tokens, positionals } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  const scripts: SqlCommand['script'][] = [];
  const settings = new Map<string, string>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value } = token;
    if (name === 'help' || name === 'version') return { kind: name };
    if (!Object.hasOwn(OPTIONS, name)) throw new UsageError(`There is no option ${rawName}.`);
    if (value === undefined) throw new UsageError(`${rawName} needs a value.`);
    if (name === 'master') settings.set('spark.master', value);
    else if (name === 'conf') settings.set(...parseSetting(value));
    else scripts.push(name === 'e' ? { text: value } : { file: value });
  }
  const [command, extra] = positionals;
  if (command !== 'sql') throw new UsageError(command ? `There is no command "${command}".` : 'Give a command.');
  if (extra !== undefined) throw new UsageError(`"${extra}" belongs to no option. Put SQL in quotes after -e.`);
  if (scripts.length !== 1) throw new UsageError('Give either -e or -f, once.');
  return { kind: 'sql', script: scripts[0], settings };
}

function parseSetting(text: string): [key: string, value: string] {
  const equals = text.indexOf('=');
  if (equals <= 0) throw new UsageError(`--conf takes KEY=VALUE, not "${text}".`);
  return [text.slice(0, equals), text.slice(equals + 1)];
}
