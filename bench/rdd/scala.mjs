import { createHash } from 'node:crypto';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachedFolder, programIn, run } from '../peers/environments.mjs';

const SOURCE = fileURLToPath(new URL('RddPeer.scala', import.meta.url));
const FIND_SPARK = 'import importlib.util; print(importlib.util.find_spec("pyspark").submodule_search_locations[0])';

/** The command that runs RddPeer.scala, which is compiled by the Scala that comes with PySpark. */
export function scalaCommand() {
  const home = execFileSync(programIn('peers'), ['-c', FIND_SPARK], { encoding: 'utf8' }).trim();
  const compiler = ['-cp', join(home, 'jars', '*'), 'scala.tools.nsc.Main', '-usejavacp'];
  const version = createHash('sha256').update(home).update(readFileSync(SOURCE)).digest('hex').slice(0, 12);
  const folder = cachedFolder(`rdd-peer-${version}`, (draft) =>
    run('java', ...compiler, '-d', join(draft, 'peer.jar'), SOURCE),
  );
  const submit = [join(home, 'bin', 'spark-submit'), '--driver-memory', '4g', '--class', 'RddPeer'];
  return ['env', `SPARK_HOME=${home}`, ...submit, join(folder, 'peer.jar')];
}
