import { beforeAll } from 'vitest';
import { testQueryAnswers } from '../support/query-answers.js';
import { testSession } from '../support/session.js';

const spark = testSession();

beforeAll(() =>
  spark.sql(`CREATE TEMP VIEW wt AS
             VALUES (1, 1, 'a', DATE'2020-01-01'), (1, 2, NULL, DATE'2020-01-02'), (2, 3, 'c', NULL) t(k, v, s, d)`),
);

testQueryAnswers(spark, new URL('spark-answers.json', import.meta.url));
