import { beforeAll } from 'vitest';
import { testQueryAnswers } from '../support/query-answers.js';
import { testSession } from '../support/session.js';

const spark = testSession();

beforeAll(() =>
  spark.sql(`CREATE TEMP VIEW lists AS VALUES
    (1, array(3, 1, 2, 1), array('b', 'a long string, not inline', NULL, 'b'), map('x', 1, 'y', 2)),
    (2, array(), array(), map()),
    (3, NULL, NULL, NULL),
    (4, array(NULL, 5, NULL, 4), array('', 'c'), map('y', NULL, 'z', 7)),
    (5, array(5), array(NULL), map('x', 5)) t(id, a, s, m)`),
);

testQueryAnswers(spark, new URL('spark-answers.json', import.meta.url));
