import { testSparkAnswers } from '../../support/spark-answers.js';

testSparkAnswers(new URL('spark-answers.txt', import.meta.url));
