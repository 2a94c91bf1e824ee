// Compiled by test/compat/declarations.test.ts, and never run.
import { type DataFrame, functions as F, SparkSession, Timestamp, types as T } from 'flintframe';

const spark = SparkSession.builder().master('local[*]').getOrCreate();
const schema = T.struct({ id: T.notNull(T.long), tags: T.array(T.string) });
const frame: DataFrame = spark.read.schema(schema).option('header', true).csv('a.csv');

await frame.groupBy('a').agg(F.sum('n').as('total'), F.count('*'), F.round('x', 2)).orderBy(F.desc('total')).show();
await spark.sql('SELECT :at', { at: Timestamp.fromMicroseconds(1n) }, { signal: AbortSignal.timeout(1) });
export const id: number = (await frame.join(frame, ['id'], 'leftOuter').first()).id;

// @ts-expect-error too few arguments
F.upper();
// @ts-expect-error too many arguments
F.upper('a', 'b');
// @ts-expect-error the engine's own function
F.single_row('a');
// @ts-expect-error not a kind of join
frame.join(frame, 'id', 'sideways');
// @ts-expect-error a constant needs lit()
frame.select(1);
// @ts-expect-error not awaited
frame.union(spark.sql('SELECT 1'));
// @ts-expect-error internal
export const engine = spark.engine;
