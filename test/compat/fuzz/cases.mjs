import { createHash } from 'node:crypto';
import { Random } from './random.mjs';
import { relationalQuery } from './relational-queries.mjs';
import { nestedCalls, singleCall } from './scalar-queries.mjs';
import { randomTables } from './values.mjs';

const QUERIES_IN_A_ROUND = 50;

function randomQuery(random, ansi) {
  if (random.chance(0.35)) return relationalQuery(random);
  return random.chance(ansi ? 0.65 : 0.25) ? singleCall(random) : nestedCalls(random, ansi);
}

/** Rounds of queries that share their settings and tables. A query's key stands for all that its answer depends on. */
export function randomRounds(seed, count) {
  return Array.from({ length: Math.ceil(count / QUERIES_IN_A_ROUND) }, (_, round) => {
    const random = new Random(`${seed} round ${round}`);
    const ansi = round % 2 === 0;
    const settings = {
      'spark.sql.ansi.enabled': String(ansi),
      'spark.sql.session.timeZone': random.pick(['UTC', 'America/Los_Angeles', '+05:30']),
    };
    const tables = randomTables(random);
    const context = createHash('sha1').update(JSON.stringify([settings, tables]));
    const first = round * QUERIES_IN_A_ROUND;
    const queries = Array.from({ length: Math.min(QUERIES_IN_A_ROUND, count - first) }, (_, i) => {
      const query = randomQuery(new Random(`${seed} query ${first + i}`), ansi);
      return { ...query, number: first + i, key: context.copy().update(query.sql).digest('base64') };
    });
    return { settings, tables, queries };
  });
}
