import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import {
  CalendarInterval,
  Dataset,
  Decimal,
  Duration,
  Encoders as E,
  functions as F,
  LocalDate,
  LocalDateTime,
  Period,
  Row,
  Timestamp,
  types as T,
} from '../../../src/index.js';
import { structField, structType } from '../../../src/types/data-type.js';
import { arbitraryTable } from '../../support/arbitraries.js';
import { newPath } from '../../support/folders.js';
import { testSession } from '../../support/session.js';

const spark = testSession();
const typeOf = async (dataset) => (await dataset.schema()).catalogString;
const Person = T.struct({ name: T.string, age: T.long });

class Point {
  x = 0;
  y = 0;
  get norm() {
    return Math.hypot(this.x, this.y);
  }
}
const point = (x, y) => Object.assign(new Point(), { x, y });

describe('as', () => {
  const frame = spark.createDataFrame([[30, 'Ann', true]], 'AGE INT, name STRING, extra BOOLEAN');

  it('binds objects by name, tuples by position and primitives to the first column', async () => {
    expect(await frame.as(Person).collect()).toStrictEqual([{ name: 'Ann', age: 30 }]);
    expect(await frame.as(E.tuple(E.DOUBLE(), E.STRING(), E.STRING())).first()).toStrictEqual([30, 'Ann', 'true']);
    expect(await frame.as(E.BIGINT()).take(1)).toEqual([30n]);
    expect(await typeOf(frame.as(Person))).toBe('struct<age:bigint,name:string,extra:boolean>');
  });

  it('binds nested fields by name too', async () => {
    const nested = await spark.sql(
      "SELECT array(named_struct('age', 1, 'z', 0, 'name', 'a'), null) AS people, map('k', struct(1, 2)) m",
    );
    const encoder = E.object({ people: E.array(Person), m: E.map(T.string, E.tuple(E.BIGINT(), E.STRING())) });
    const expected = { people: [{ name: 'a', age: 1 }, null], m: new Map([['k', [1n, '2']]]) };
    expect(await nested.as(encoder).first()).toStrictEqual(expected);
  });

  it.each([
    [T.struct({ nmae: T.string }), /UNRESOLVED_COLUMN.*`nmae`.*`name`/s],
    [T.struct({ age: T.short }), /CANNOT_UP_CAST_DATATYPE.*`AGE`.*"INT".*"SMALLINT"/],
    [T.struct({ name: T.long }), /CANNOT_UP_CAST_DATATYPE/],
    [E.tuple(E.INT(), E.STRING()), /FIELD_NUMBER_MISMATCH/],
    [E.kryo(), /CANNOT_UP_CAST_DATATYPE/],
  ])('refuses what does not fit: %#', async (encoder, message) => {
    await expect(frame.as(encoder).select('*').schema()).rejects.toThrow(message);
  });

  it('refuses a null that the encoder does not allow, and a long that a number cannot hold', async () => {
    const longs = spark.createDataFrame([[null], [2n ** 60n]], 'n BIGINT');
    await expect(longs.as(E.BIGINT()).collect()).rejects.toThrow(/NOT_NULL_ASSERT_VIOLATION/);
    await expect(longs.as(T.long).collect()).rejects.toThrow(/UNSAFE_INTEGER.*Encoders.BIGINT/);
    expect(await longs.as(E.nullable(E.BIGINT())).collect()).toEqual([null, 2n ** 60n]);
  });

  it('keeps each field as it was through relational steps', async () => {
    const source = spark.createDataset([{ id: 5n, at: point(3, 4), pair: ['a', 1] }]);
    const renamed = source.withColumnRenamed('id', 'key').select('key', F.col('at').as('place'), 'pair');
    const joined = renamed.join(
      source.drop('pair', 'at').withColumn('n', F.lit(1)),
      F.col('key').equalTo(F.col('id')),
      'left',
    );
    const row = await joined.first();
    expect([row.key, row.id, row.place.norm, row.pair]).toEqual([5n, 5n, 5, ['a', 1]]);
    expect((await source.withColumn('id', F.col('id').plus(1)).first()).id).toBe(6);
    expect({ ...(await source.groupBy('pair').max('id').first()) }).toEqual({ pair: ['a', 1], 'max(id)': 5n });
  });
});

describe('encoders', () => {
  it('make instances of a class', async () => {
    const frame = spark.createDataFrame([{ y: 4, x: 3, other: 1 }]);
    expect(await frame.as(E.bean(Point)).collect()).toStrictEqual([point(3, 4)]);
    const points = spark.createDataset([point(3, 4)], E.bean(Point, { x: E.DOUBLE(), y: E.DOUBLE() }));
    expect(await typeOf(points)).toBe('struct<x:double,y:double>');
    expect(await points.map((p) => p.norm).collect()).toEqual([5]);
    await expect(frame.drop('y').as(E.bean(Point)).collect()).rejects.toThrow(/UNRESOLVED_COLUMN.*`y`/);
  });

  it('serialize any value, also to files', async () => {
    const values = [new Set([1n]), /a/g, point(3, 4), null, undefined];
    const any = spark.createDataset(values, E.kryo());
    expect(await typeOf(any)).toBe('struct<value:binary>');
    const path = newPath();
    await any.map((value) => value, E.kryo()).write.parquet(path);
    const read = spark.read.parquet(path).as(E.kryo(Point));
    expect(await read.collect()).toStrictEqual(values);
    expect(await read.flatMap((value) => (value?.norm ? [value.norm] : [])).collect()).toEqual([5]);
  });

  it('are made of zod schemas', async () => {
    const Order = z.object({
      id: z.bigint(),
      count: z.int32(),
      price: z.number().nullable(),
      state: z.enum(['open', 'paid']),
      note: z.string().optional(),
      at: z.date(),
      lines: z.array(z.tuple([z.string(), z.int()])),
    });
    const order = { id: 1n, count: 2, price: null, state: 'open', at: new Timestamp(5), lines: [['a', 1]] };
    const orders = spark.createDataset([order], Order);
    expect((await orders.schema()).toDDL()).toBe(
      'id BIGINT NOT NULL,count INT NOT NULL,price DOUBLE,state STRING NOT NULL,note STRING,at TIMESTAMP NOT NULL,' +
        'lines ARRAY<STRUCT<_1: STRING NOT NULL, _2: BIGINT NOT NULL>> NOT NULL',
    );
    expect(Order.parse(await orders.first())).toEqual(order);
    const Tree = z.object({
      get children() {
        return z.array(Tree);
      },
    });
    for (const schema of [
      Tree,
      z.object({ a: z.union([z.string(), z.number()]) }),
      z.record(z.string(), z.int()),
      z.any(),
    ])
      expect(() => orders.as(schema)).toThrow(/ENCODER_NOT_FOUND/);
  });

  it('take names that JavaScript treats apart', async () => {
    const names = ['__proto__', 'constructor', 'a"b\u2028', '1'];
    const frame = spark.createDataFrame([[1, 2, 3, 4]], names);
    const typed = frame.as(await frame.schema());
    const expected = Object.fromEntries(names.map((name, i) => [name, i + 1]));
    expect(Object.entries(await typed.map((value) => [value][0]).first())).toEqual(Object.entries(expected));
  });

  it('carry every type to a function and back', async () => {
    await fc
      .assert(
        fc.asyncProperty(arbitraryTable(), async ({ types, rows }) => {
          const frame = new Dataset(spark, {
            kind: 'local',
            schema: structType(types.map((type, i) => structField(`c${i}`, type))),
            rows,
          });
          spark.conf.set('spark.flintframe.longAs', 'bigint');
          const back = frame.mapPartitions((all) => all, E.row(await frame.schema()));
          expect(await back.toHiveStrings()).toEqual(await frame.toHiveStrings());
        }),
        { numRuns: 30 },
      )
      .finally(() => spark.conf.unset('spark.flintframe.longAs'));
  });
});

describe('createDataFrame', () => {
  it.each([
    [[['a', 1]], undefined, 'struct<_1:string,_2:bigint>'],
    [[['a', 1]], ['name'], 'struct<name:string,_2:bigint>'],
    [[1, 2.5, null], undefined, 'struct<value:double>'],
    [['a'], T.string, 'struct<value:string>'],
    [[1], 'INT', 'struct<value:int>'],
    [[{ a: null }, { b: [] }, { a: 1n, b: [{ c: true }] }], undefined, 'struct<a:bigint,b:array<struct<c:boolean>>>'],
    [[point(1, 0.5)], undefined, 'struct<x:bigint,y:double>'],
    [[Row.of(1, new Map([['k', 1e30]]))], undefined, 'struct<_1:bigint,_2:map<string,double>>'],
    [[[Decimal.from('1.5')], [Decimal.from('1e25')]], undefined, 'struct<_1:decimal(38,12)>'],
  ])('finds the schema of %o with %o', async (rows, schema, expected) => {
    expect(await typeOf(spark.createDataFrame(rows, schema))).toBe(expected);
  });

  it('gives back a value of every type', async () => {
    const row = {
      flag: true,
      whole: 1,
      fraction: -0,
      text: 'é',
      bytes: Uint8Array.of(1),
      day: LocalDate.of(2024, 2, 29),
      at: Timestamp.fromMicroseconds(1),
      clock: LocalDateTime.fromMicroseconds(2),
      months: new Period(3),
      span: new Duration(4n),
      interval: new CalendarInterval(1, 2, 3n),
      list: [1, null],
      map: new Map([['a', 1.5]]),
      inner: { a: 1 },
      nothing: null,
    };
    const { exact, ...back } = await spark.createDataFrame([{ ...row, exact: Decimal.from('12.5') }]).first();
    expect(back).toEqual(row);
    expect(exact.equals('12.5')).toBe(true);
  });

  it.each([
    [[], /CANNOT_INFER_EMPTY_SCHEMA/],
    [[{ a: 1 }, { a: 'x' }], /CANNOT_MERGE_TYPE.*"STRING" in the field a of the row at index 1.*"BIGINT"/],
    [[[1], [1, 2]], /CANNOT_MERGE_TYPE/],
    [[{ a: new Set() }], /CANNOT_INFER_TYPE_FOR_FIELD.*the field a/],
    [[((loop) => Object.assign(loop, { loop }))({})], /CANNOT_INFER_TYPE_FOR_FIELD/],
  ])('refuses %o', (rows, message) => {
    expect(() => spark.createDataFrame(rows)).toThrow(message);
  });

  it('holds up no later command when an action over an async iterable is aborted', async () => {
    const stalled = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }) };
    await expect(spark.createDataFrame(stalled).count({ signal: AbortSignal.timeout(5) })).rejects.toThrow(/timeout/);
    await spark.range(1).createOrReplaceTempView('after');
  });

  it('reads an async iterable once', async () => {
    async function* rows() {
      yield* [{ a: 1 }, { a: 2 }];
    }
    const frame = spark.createDataFrame(rows(), ['n']);
    expect(await Promise.all([frame.count(), frame.toHiveStrings(), frame.columns()])).toEqual([2, ['1', '2'], ['n']]);
  });
});

describe('RDDs', () => {
  const sc = spark.sparkContext;

  it('go to a Dataset and back', async () => {
    const frame = spark.createDataFrame(
      [
        ['Michael', null],
        ['Andy', 30],
      ],
      'name STRING, age INT',
    );
    for (const source of [frame, frame.orderBy('name'), frame.filter((row) => row.name.at(0) !== '?')]) {
      const back = source.rdd.toDF();
      expect([await typeOf(back), await back.collect()]).toEqual([await typeOf(source), await source.collect()]);
      expect(await source.as(Person).rdd.toDS().collect()).toStrictEqual(await source.as(Person).collect());
    }
    await frame.rdd
      .map(({ name }) => [name, name.length])
      .toDF('name', 'n')
      .createOrReplaceTempView('lengths');
    expect(await (await spark.sql('SELECT sum(n) FROM lengths')).toHiveStrings()).toEqual(['11']);
  });

  it('are inferred from their first 100 records, or by a ratio', async () => {
    const late = sc.range(0, 300, 1, 2).map((n) => ({ n: n < 250 ? n : n + 0.5 }));
    await expect(late.toDF().collect()).rejects.toThrow(
      /250.5 is not a valid external type for schema of "BIGINT", in the field n of the row at index 100 of partition 1/,
    );
    expect(await spark.createDataFrame(late, null, 0.5).count()).toBe(300);
    const wider = sc.range(200).map((n) => (n < 150 ? { n } : { n, more: 1 }));
    await expect(wider.toDF().count()).rejects.toThrow(/INVALID_EXTERNAL_TYPE.*`more`/);
  });

  it('compute a query again when its kept rows are lost', async () => {
    const counts = spark
      .range(100)
      .groupBy(F.col('id').mod(3))
      .count()
      .rdd.map((row) => row.count);
    expect(await counts.sum()).toBe(100);
    spark.engine.scheduler.executor.cache.clear();
    expect(await counts.sum()).toBe(100);
  });
});

it('gives a Row the methods of Spark', async () => {
  const row = await spark.createDataFrame([{ a: 1, b: null, c: 'x' }]).first();
  expect([row.mkString('|'), row.mkString('(', ' ', ')'), row.anyNull(), row.getLong(0), row.getString(2)]).toEqual([
    '1|null|x',
    '(1 null x)',
    true,
    1,
    'x',
  ]);
  expect(row.getValuesMap(['c', 'a'])).toEqual(
    new Map([
      ['c', 'x'],
      ['a', 1],
    ]),
  );
  expect(row.equals(Row.fromSeq([1, null, 'x']))).toBe(true);
  expect(() => row.getInt(1)).toThrow(/must be a whole number/);
});
