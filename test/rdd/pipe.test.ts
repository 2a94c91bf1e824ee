import { existsSync, readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { wordsOf } from '../../src/rdd/pipe/command-words.js';
import { newPath } from '../support/folders.js';
import { testSession } from '../support/session.js';

const sc = testSession().sparkContext;
const one = sc.parallelize(['x'], 1);
const shell = (script) => ['sh', '-c', script];

test('each partition has a run of its own, even an empty one', async () => {
  expect(await sc.parallelize(['a', 'é'], 3).pipe('wc -l').map(Number).collect()).toEqual([0, 1, 1]);
  expect(await sc.parallelize(['a b', 'é c']).pipe(`awk '{ print $2, $1 }'`).collect()).toEqual(['b a', 'c é']);
  expect(await one.pipe(['printf', 'a\\r\\nb\\rc']).collect()).toEqual(['a', 'b', 'c']);
});

test('no shell sees the words', async () => {
  expect(await one.pipe('echo $HOME; `id` * > x').collect()).toEqual(['$HOME; `id` * > x']);
  expect(wordsOf(` a  "b c"d '' "it's" `)).toEqual(['a', 'b cd', '', "it's"]);
  for (const command of ['', [], 'a "b', ['a', 1], 'a\0', undefined])
    expect(() => one.pipe(command)).toThrow(/INVALID_ARGUMENT/);
});

test('it takes an environment, printers and an encoding', async () => {
  expect(await one.pipe('printenv GREETING', { GREETING: 'hello' }).collect()).toEqual(['hello']);
  const printed = sc.parallelize([['k', [1, 2]]], 1).pipe(
    'cat',
    {},
    (print) => print('head'),
    ([key, values], print) => values.forEach((value) => print(key + value)),
  );
  expect(await printed.collect()).toEqual(['head', 'k1', 'k2']);
  expect(
    await sc.parallelize(['é'], 1).pipe('wc -c', null, null, null, false, 1, 'ISO-8859-1').map(Number).collect(),
  ).toEqual([2]);
  expect(() => one.pipe('cat', { A: 1 })).toThrow(/env/);
});

test("a working directory of its own has the current one's files, and is removed", async () => {
  const [directory, name] = await one.pipe(shell('pwd; ls package.json'), {}, null, null, true).collect();
  expect([name, existsSync(directory), existsSync('package.json')]).toEqual(['package.json', false, true]);
});

test('neither side runs ahead of the other', async () => {
  expect(await sc.range(200_000).pipe('cat').pipe('cat').map(Number).sum()).toBe(199_999 * 100_000);
  expect(await sc.range(0, 1e15, 1, 1).pipe('head -2').collect()).toEqual(['0', '1']);
  expect(await sc.range(0, 1e15, 1, 1).pipe('cat').take(2)).toEqual(['0', '1']);
  expect(await one.pipe('yes').take(2)).toEqual(['y', 'y']);
});

test('a failure has the status and the error output', async () => {
  await expect(one.pipe(shell('echo some; echo broken >&2; exit 3')).count()).rejects.toThrow(
    /status 3 in partition 0.*ends: broken/,
  );
  await expect(one.pipe(shell('kill -TERM $$')).count()).rejects.toThrow(/SIGTERM/);
  await expect(one.pipe('flintframe-has-no-such-program').count()).rejects.toThrow(/PIPE_COMMAND_NOT_STARTED.*ENOENT/);
  await expect(
    one
      .map((text) => text.missing.field)
      .pipe('cat')
      .count(),
  ).rejects.toThrow(/TypeError/);
});

/** A process that has ended stays listed until its status is collected. */
function isAlive(id) {
  const status = `/proc/${id}/status`;
  try {
    return process.kill(id, 0) && !(existsSync(status) && /State:\s+Z/.test(readFileSync(status, 'utf8')));
  } catch {
    return false;
  }
}

test.each([
  ['waits', one],
  [
    'is ended by force',
    one.map(() => {
      for (;;);
    }),
  ],
])('cancelling kills the program of a task that %s', async (_, input) => {
  const path = newPath();
  const controller = new AbortController();
  const counted = input
    .pipe(shell('echo $$ > "$MARK"; exec sleep 100'), { MARK: path })
    .count({ signal: controller.signal });
  await vi.waitFor(() => expect(readFileSync(path, 'utf8')).toMatch(/\n/), 60_000);
  controller.abort(new Error('enough'));
  await expect(counted).rejects.toThrow('enough');
  await vi.waitFor(() => expect(isAlive(Number(readFileSync(path, 'utf8')))).toBe(false), 30_000);
});
