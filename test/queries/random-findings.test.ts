// What the comparison with Spark on random queries has found.
import { testSparkAnswers } from '../support/spark-answers.js';

testSparkAnswers(new URL('random-findings.txt', import.meta.url));
