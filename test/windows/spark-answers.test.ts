import { beforeAll } from 'vitest';
import { testQueryAnswers } from '../support/query-answers.js';
import { testSession } from '../support/session.js';

const spark = testSession();

beforeAll(async () => {
  await spark.sql(`CREATE TEMP VIEW wt AS
             VALUES (1, 1, 'a', DATE'2020-01-01'), (1, 2, NULL, DATE'2020-01-02'), (2, 3, 'c', NULL) t(k, v, s, d)`);
  await spark.sql(`CREATE TEMP VIEW wcs AS
                   VALUES ('dotNET', 2012, 10000), ('Java', 2012, 20000), ('dotNET', 2012, 5000), ('dotNET', 2013, 48000),
                          ('Java', 2013, 30000), (NULL, 2013, NULL) t(course, year, earnings)`);
});

testQueryAnswers(spark, new URL('spark-answers.json', import.meta.url));
