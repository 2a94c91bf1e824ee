import { Bench } from 'tinybench';

/** The least milliseconds that each contender takes, in `runs` runs. One that times itself returns `overriddenDuration`. */
export async function bestTimes(contenders, runs) {
  const bench = new Bench({ iterations: runs, time: 0, warmup: false, throws: true });
  // Saying which are async spares each a further call, which tinybench would make to find out.
  contenders.forEach((contender, i) => bench.add(String(i), contender, { async: true }));
  await bench.run();
  return bench.tasks.map(({ result }) => result.latency.min);
}

/** The same for engines in other processes, which say in their answer to `work` how long it took. */
export function bestEngineTimes(engines, runs, work) {
  const contenders = engines.map((engine, i) => async () => ({
    overriddenDuration: (await work(engine, i)).milliseconds,
  }));
  return bestTimes(contenders, runs);
}
