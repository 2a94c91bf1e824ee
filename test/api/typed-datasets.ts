// Compiled by test/compat/declarations.test.ts, and never run.
import {
  Aggregator,
  type Column,
  type DataFrame,
  type Dataset,
  type Decimal,
  Encoders as E,
  functions as F,
  type Infer,
  type RDD,
  type Row,
  SparkSession,
  types as T,
} from 'flintframe';
import { z } from 'zod';

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
/** `of(dataset).is<Type>(true)` compiles only if those are exactly its values. */
declare function of<V>(dataset: Dataset<V>): { is<Expected>(same: Same<V, Expected>): void };

const spark = SparkSession.builder().getOrCreate();
const frame = spark.read.json('people.json');
const Person = T.struct({ id: T.notNull(T.long), name: T.string, pay: T.decimal(9, 2) });
type Person = Infer<typeof Person>;
const people = frame.as(Person);
const cities = spark.createDataset([{ id: 1, city: 'Oslo' }]);

// Samples, missing values and hints
of(people.sample(0.5).hint('broadcast').randomSplit([1, 2])[0]).is<Person>(true);
of(people.na.fill({ name: '?' }).na.drop(['pay'])).is<Person>(true);
of(cities.zipWithIndex()).is<{ id: number; city: string; index: number }>(true);
of(people.toJSON()).is<string>(true);
of(people.groupBy('name').sum()).is<Row>(true);
// @ts-expect-error -- there is no such column
people.na.drop(['age']);

// Encoders
of(people).is<{ id: number; name: string | null; pay: Decimal | null }>(true);
of(frame.as(E.tuple(E.BIGINT(), T.array(T.string, false)))).is<[bigint, string[] | null]>(true);
of(frame.as(z.object({ a: z.string().optional() }))).is<{ a?: string | undefined }>(true);
of(frame.as(T.double)).is<number | null>(true);
class Point {
  x = 0;
  move(): void {}
}
of(frame.as(E.bean(Point))).is<Point>(true);
of(frame.as(E.bean(Point)).withColumn('y', F.lit(1))).is<{ x: number; y: number }>(true);
// @ts-expect-error a method is no column
frame.as(E.bean(Point)).select('move');
// @ts-expect-error the values must fit the encoder
spark.createDataset([{ id: 'one', name: null, pay: null }], Person);

// Relational steps
of(people.select('name', F.col('id').as('key'), F.col('id').gt(1).as('big'))).is<{
  name: string | null;
  key: number;
  big: boolean | null;
}>(true);
of(people.drop('pay', 'name')).is<{ id: number }>(true);
of(people.drop('pay').withColumn('id', F.col('id').cast(T.string))).is<{ name: string | null; id: string | null }>(
  true,
);
of(cities.withColumns({ next: F.col('id').plus(1) })).is<{ id: number; city: string; next: number }>(true);
of(cities.withColumnRenamed('city', 'town')).is<{ id: number; town: string }>(true);
of(people.groupBy('name').agg(F.sum('pay').as('total'), F.count('*').as('n'), F.max('id').as('last'))).is<{
  name: string | null;
  total: Decimal | null;
  n: number;
  last: number | null;
}>(true);
of(cities.groupBy('city').count()).is<{ city: string; count: number }>(true);
of(cities.groupBy('city').sum('id')).is<{ city: string; 'sum(id)': number | null }>(true);
of(people.drop('pay').join(cities, 'id')).is<{ id: number; name: string | null; city: string }>(true);
of(people.select('id').join(cities, ['id'], 'left')).is<{ id: number; city: string | null }>(true);
of(cities.join(people.select('name'), F.col('city').equalTo(F.col('name')), 'fullOuter')).is<{
  id: number | null;
  city: string | null;
  name: string | null;
}>(true);
of(cities.join(people, 'id', 'left_anti')).is<{ id: number; city: string }>(true);
of(people.select('*')).is<Row>(true);
of(people.select(F.upper('name'))).is<Row>(true);
// @ts-expect-error no such column
people.select('nmae');
// @ts-expect-error no such column, inside an expression
people.select(F.upper(F.col('nmae')).as('upper'));
// @ts-expect-error dropped
people.drop('name').withColumn('size', F.length('name'));
// @ts-expect-error no such column
people.drop('age');
// @ts-expect-error no such column
people.withColumnRenamed('age', 'years');
// @ts-expect-error no such column
people.groupBy('age');
// @ts-expect-error no such column
people.groupBy('name').agg(F.sum('age').as('total'));
// @ts-expect-error only one side has it
people.join(cities, 'city');
// @ts-expect-error neither side has it
people.join(cities, F.col('town').equalTo(F.col('name')));
// @ts-expect-error null after an outer join
people.join(cities, 'id', 'left').map((row) => row.city.length);

// Functions
of(people.map((p) => [p.name, p.id])).is<[string | null, number]>(true);
of(people.map((p) => p.id / 2, E.DOUBLE())).is<number>(true);
of(cities.flatMap((c) => c.city.split(''))).is<string>(true);
of(frame.as(T.string).filter((text) => text !== null)).is<string>(true);
of(people.joinWith(cities, F.lit(true), 'left')).is<[Person, { id: number; city: string } | null]>(true);
of(people.select(F.col('id').as(E.LONG()), F.col('name').as(T.string))).is<[number, string | null]>(true);
of(cities.groupByKey((c) => c.city).agg(F.max('id'), F.count('*').as(E.BIGINT()))).is<[string, number | null, bigint]>(
  true,
);
of(cities.groupByKey((c) => c.city).mapGroups((city, all) => [city, [...all].length])).is<[string, number]>(true);
of(cities.select(F.udf((text: string) => text.length, T.integer)('city').as('size'))).is<{ size: number | null }>(true);
declare const total: Aggregator<Person, number, number>;
of(people.select(total.toColumn().name('total'))).is<number>(true);
// @ts-expect-error the name may be null
people.filter((p) => p.name.startsWith('A'));
// @ts-expect-error the result must fit the encoder
people.map((p) => p.name, E.LONG());
// @ts-expect-error the result must fit the type
F.udf(() => 'text', T.integer);

// Conversions
export const rdd: RDD<Person> = people.rdd;
of(rdd.toDS()).is<Person>(true);
of(rdd.toDF('a', 'b', 'c')).is<Row>(true);

// A DataFrame takes any name, and any column fits any variable.
declare const names: string[];
let condition = F.col('a').gt(1);
condition = condition.and(F.col('b').isNull());
export const sum: Column = names.map(F.col).reduce((left, right) => left.plus(right));
export const easy: DataFrame = frame
  .select(names)
  .filter(condition)
  .withColumn('x', F.col('y'))
  .join(frame, 'z')
  .groupBy(...names)
  .agg({ x: 'sum' });
export const anyOf = <V>(dataset: Dataset<V>): Dataset<V> => dataset.filter(F.col('a').gt(1)).orderBy('a').limit(1);
