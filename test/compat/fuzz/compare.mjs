import { askSpark, savedAnswers } from './spark-answers.mjs';

/** Our answers must not depend on these. */
export const VARIANTS = {
  plain: {},
  'tiny-batches': { 'spark.flintframe.batchRows': '2' },
  'tiny-memory': {
    'spark.executor.memory': '1m',
    'spark.flintframe.batchRows': '5',
    'spark.flintframe.driverTaskBytes': '0',
  },
  'no-rules': { 'spark.sql.optimizer.excludedRules': '*' },
};

async function ourAnswer(spark, sql) {
  let schema = null;
  try {
    const result = await spark.sql(sql);
    schema = (await result.schema()).catalogString;
    return { schema, rows: await result.toHiveStrings() };
  } catch (error) {
    return {
      schema,
      error: error.condition ?? 'INTERNAL_ERROR',
      message: error.condition ? error.message : error.stack,
    };
  }
}

/** The digits of very large and very small numbers depend on the version of Java, so these are compared by value. */
function byValue(text, digits, exponent) {
  if (Math.abs(exponent) < 19 && digits.length < 15) return text;
  return String(digits.length <= 9 && exponent > -46 && exponent < 39 ? Math.fround(text) : Number(text));
}

/** With `eitherZero`, which of 0 and -0 stands for a group, or is its least value, depends on the order of rows. */
function comparableRows({ ordered, eitherZero }, rows) {
  const texts = rows.map((row) =>
    (eitherZero ? row.replaceAll(/-0\.0(?!\d)/g, '0.0') : row).replaceAll(/\d\.(\d+)E(-?\d+)/g, byValue),
  );
  return JSON.stringify(ordered ? texts : texts.toSorted());
}

const SPARK_FAULTS = /^(INTERNAL_ERROR|MISSING_ATTRIBUTES|PLAN_VALIDATION_FAILED)/;
/** We run more kinds of subquery than Spark does. */
const SPARK_LIMITS = /^UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY/;

const isUnnamed = (condition) => condition === null || condition.startsWith('_LEGACY');

/**
 * - `same`: the schema and the rows, or the error's condition. Where Spark has no name for an error, any of ours will do.
 * - `open`: SQL does not say in which order the parts of a query are evaluated, or whether a part that cannot change the
 *   result is evaluated at all. So where several parts can fail on a value, one side may meet an error that the other does
 *   not reach. The schemas must still agree. A query with `exactErrors` has at most one such part, and is never open.
 * - `unanswered`: Spark itself broke down, or does not support the query.
 */
function verdict(query, ours, theirs) {
  if (ours.error === 'INTERNAL_ERROR') return 'different';
  if (SPARK_FAULTS.test(theirs.error)) return 'unanswered';
  if (ours.error && (ours.error === theirs.error || (!theirs.rows && isUnnamed(theirs.error)))) return 'same';
  if (ours.rows && SPARK_LIMITS.test(theirs.error)) return 'unanswered';
  if (ours.schema !== theirs.schema) return 'different';
  if (ours.rows && theirs.rows)
    return comparableRows(query, ours.rows) === comparableRows(query, theirs.rows) ? 'same' : 'different';
  return query.exactErrors || ours.schema === null ? 'different' : 'open';
}

const compiledKey = ({ key }) => `${key} compiled`;

/** Runs each query that Spark has answered, and gives `{ query, settings, tables, ours, theirs, verdict }` for it. */
async function compare(spark, rounds, answers) {
  // Spark sets this when it first prints rows, and `to_csv` follows it.
  spark.conf.set('spark.sql.binaryOutputStyle', 'UTF-8');
  const outcomes = [];
  for (const { settings, tables, queries } of rounds) {
    const answered = queries.filter(({ key }) => answers.has(key));
    if (answered.length === 0) continue;
    for (const [key, value] of Object.entries(settings)) spark.conf.set(key, value);
    for (const [name, sql] of Object.entries(tables)) await (await spark.sql(sql)).createOrReplaceTempView(name);
    for (const query of answered) {
      const [ours, theirs] = [await ourAnswer(spark, query.sql), answers.get(query.key)];
      outcomes.push({ query, settings, tables, ours, theirs, verdict: verdict(query, ours, theirs) });
    }
  }
  return outcomes;
}

/** The query, and the part of each answer that the other lacks. */
export function describeOutcome({ query, settings, ours, theirs, verdict }) {
  const side = (answer, other) => {
    if (!answer.rows)
      return `${answer.error}: ${answer.message
        .replace(/^\[\S+\] /, '')
        .split('\n', 3)
        .join(' ')
        .slice(0, 200)}`;
    if (other.schema && answer.schema !== other.schema) return answer.schema;
    const own = answer.rows.filter((row) => !other.rows?.includes(row));
    return `${answer.rows.length} rows ${JSON.stringify((own.length > 0 ? own : answer.rows).slice(0, 4))}`;
  };
  const heading = `Query ${query.number} is ${verdict} (ANSI ${Object.values(settings).join(', ')}): ${query.sql}`;
  return `${heading}\n  ours:  ${side(ours, theirs)}\n  Spark: ${side(theirs, ours)}`;
}

/**
 * Spark gets `seconds` for the answers that are not saved yet. Its interpreter and its generated code do not always
 * agree, so what differs from the first is put to the second.
 */
export async function compareWithSpark(spark, seed, rounds, seconds = Infinity) {
  askSpark(seed, rounds, seconds);
  const outcomes = await compare(spark, rounds, savedAnswers(seed));
  const doubts = outcomes.filter(({ verdict }) => verdict === 'different');
  const again = doubts.map(({ query, settings, tables }) => ({
    settings,
    tables,
    compiled: true,
    queries: [{ ...query, key: compiledKey(query) }],
  }));
  askSpark(seed, again, seconds);
  const answers = savedAnswers(seed);
  for (const doubt of doubts) {
    doubt.theirs = answers.get(compiledKey(doubt.query)) ?? doubt.theirs;
    doubt.verdict = verdict(doubt.query, doubt.ours, doubt.theirs);
  }
  return outcomes;
}
