// Random queries give real Spark's answers, whatever our settings. FUZZ_QUERIES and SEED choose how many, and which.
import { beforeAll, expect, test } from 'vitest';
import { withSession } from '../support/session.js';
import { randomRounds } from './fuzz/cases.mjs';
import { compare, describeOutcome, VARIANTS } from './fuzz/compare.mjs';
import { askSpark, savedAnswers } from './fuzz/spark-answers.mjs';

const seed = process.env.SEED ?? '1';
const count = Number(process.env.FUZZ_QUERIES ?? 200);
const rounds = randomRounds(seed, count);

beforeAll(() => askSpark(seed, rounds));

test.each(Object.keys(VARIANTS))(`${count} random queries give Spark's answers: %s`, async (variant) => {
  const outcomes = await withSession(VARIANTS[variant], (spark) => compare(spark, rounds, savedAnswers(seed)));
  expect(outcomes.filter(({ verdict }) => verdict === 'different').map(describeOutcome)).toEqual([]);
  expect(outcomes.filter(({ verdict }) => verdict === 'same').length).toBeGreaterThanOrEqual(count * 0.98);
});
