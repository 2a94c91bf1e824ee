import { createHash } from 'node:crypto';
import { deepQuery, largeQuery, typedQuery } from './harder-queries.mjs';
import { Random } from './random.mjs';
import { relationalQuery } from './relational-queries.mjs';
import { callsOnDrawnValues, mistypedCall, nestedCalls, singleCall } from './scalar-queries.mjs';
import { randomTables } from './values.mjs';

const QUERIES_IN_A_ROUND = 50;

function randomQuery(name, ansi) {
  const [random, kind] = [new Random(name), new Random(`${name} kind`).between(0, 99)];
  if (kind < 2) return largeQuery(random);
  if (kind < 12) return deepQuery(random);
  if (kind < 20) return typedQuery(random);
  if (kind < 35) return mistypedCall(random);
  if (kind < 45) return callsOnDrawnValues(random, ansi);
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
      const query = randomQuery(`${seed} query ${first + i}`, ansi);
      return { ...query, number: first + i, key: context.copy().update(query.sql).digest('base64') };
    });
    return { settings, tables, queries };
  });
}
