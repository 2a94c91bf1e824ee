import { beforeAll } from 'vitest';
import { testQueryAnswers } from '../support/query-answers.js';
import { testSession } from '../support/session.js';

const spark = testSession();

beforeAll(() =>
  spark.sql(`CREATE TEMP VIEW s AS VALUES ('a', 1, 10), ('b', 2, 20), ('a', 2, NULL), (NULL, 3, 5) t(c, y, e)`),
);

testQueryAnswers(spark, new URL('spark-answers.json', import.meta.url));
