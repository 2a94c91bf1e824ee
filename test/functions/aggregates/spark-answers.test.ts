import { testQueryAnswers } from '../../support/query-answers.js';
import { testSession } from '../../support/session.js';

testQueryAnswers(testSession(), new URL('spark-answers.json', import.meta.url));
