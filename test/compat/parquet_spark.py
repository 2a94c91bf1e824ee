"""The other side of parquet-writer.test.ts. It keeps one Spark running, and answers each line of JSON with one.

["write", FOLDER, SETTINGS, OPTIONS, PARTITION_COLUMNS]   writes the sample table
["read", FOLDER, CONDITION]                               the schema and the rows, as spark-sql prints them
["others", FOLDER, FOLDER]                                whether pyarrow and DuckDB each read the same from both
"""
import json
import sys

import duckdb
import pyarrow.parquet as pq
from pyspark.sql import SparkSession

COLUMNS = {
    "flag": "id % 3 = 0",
    "tiny": "cast(id % 256 - 128 as tinyint)",
    "small": "cast(id * 97 - 20000 as smallint)",
    "number": "hash(id)",
    "big": "xxhash64(id)",
    "single": "cast(id / 8 as float)",
    "real": "if(id = 11, double('NaN'), id / -4D)",
    "decimal9": "cast(id * -12.34 as decimal(9, 2))",
    "decimal18": "cast(hash(id) * 1.001 as decimal(18, 3))",
    "decimal38": "cast(xxhash64(id) * 123456789.5 as decimal(38, 4))",
    "text": "repeat('é' || id, id % 9)",
    "colour": "array('red', 'a long shade of blue', '')[id % 3]",
    "bytes": "cast('b' || id as binary)",
    "day": "date '0001-01-01' + id * 2000",
    "instant": "timestamp '1000-02-27 01:02:03.123456' + make_dt_interval(id * 1000)",
    "clock": "timestamp_ntz '1500-01-01 00:00:00.000001' + make_dt_interval(id * 500)",
    "months": "cast(id - 7 as interval month)",
    "span": "make_dt_interval(id, 1, 2, -3.5)",
    "nothing": "null",
    "lists": "slice(array(array(id, null), array(), null), 1, id % 4)",
    "lookup": "map(id, named_struct('words', array('a', 'b' || id)), -1, null)",
    "record": "named_struct('n', nullif(id % 5, 0), 'inner', named_struct('day', date '1500-03-01' + id))",
}

settings = {"spark.ui.enabled": "false", "spark.sql.session.timeZone": "America/Los_Angeles", "spark.log.level": "OFF"}
# Java's old classes would print ancient timestamps by the rules of the machine's zone.
settings["spark.sql.datetime.java8API.enabled"] = "true"
spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
hive = spark._jvm.org.apache.spark.sql.execution.HiveResult
nullable = [f"if((id + {i}) % 7 = 0, null, {sql}) as {name}" for i, (name, sql) in enumerate(COLUMNS.items())]
sample = spark.range(400).selectExpr("int(id)").selectExpr("id", *nullable, "id % 2 as part").cache()


def write(folder, settings, options, partitions):
    for key, value in settings.items():
        spark.conf.set(key, value)
    sample.write.options(**options).partitionBy(*partitions).parquet(folder)
    for key in settings:
        spark.conf.unset(key)


def read(folder, condition):
    frame = spark.read.parquet(folder).filter(condition)
    rows = hive.hiveResultString(frame._jdf.queryExecution().executedPlan()).mkString("\n")
    return [frame.schema.simpleString(), sorted(rows.split("\n"))]


def others(*folders):
    # As text, since NaN equals nothing. A table that has been read from files is nullable throughout.
    def by_pyarrow(folder):
        table = pq.read_table(folder, coerce_int96_timestamp_unit="us").sort_by("id")
        return str(table.schema.types).replace(" not null", ""), str(table.to_pylist())

    def by_duckdb(folder):
        return duckdb.sql(f"select t::varchar from read_parquet('{folder}/*.parquet') t order by id").fetchall()

    return [reader(folders[0]) == reader(folders[1]) for reader in (by_pyarrow, by_duckdb)]


for line in sys.stdin:
    command, *arguments = json.loads(line)
    print(json.dumps({"write": write, "read": read, "others": others}[command](*arguments)), flush=True)
