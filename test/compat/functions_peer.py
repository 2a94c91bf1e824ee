"""Spark's side of functions.test.ts. It lists its functions, answers queries, and exchanges files of variants."""
import inspect
import json
import sys

from pyspark.sql import SparkSession, functions

request = json.load(sys.stdin)
spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.ui.enabled", "false")
    .config("spark.sql.shuffle.partitions", "1")
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.sql.warehouse.dir", request["warehouse"])
    .getOrCreate()
)
spark.sparkContext.setLogLevel("OFF")


def answer(frame):
    plan = frame._jdf.queryExecution().executedPlan()
    rows = spark._jvm.org.apache.spark.sql.execution.HiveResult.hiveResultString(plan)
    return [frame._jdf.schema().catalogString()] + sorted(rows.apply(i) for i in range(rows.size()))


def attempt(query):
    try:
        return answer(spark.sql(query))
    except Exception as error:
        cause = getattr(error, "java_exception", error)
        return cause.getCondition()


table = spark.sql(request["table"])
for name, shreds in [("shredded", "true"), ("plain", "false")]:
    spark.conf.set("spark.sql.variant.writeShredding.enabled", shreds)
    spark.conf.set("spark.sql.variant.inferShreddingSchema", shreds)
    table.write.parquet(f"{request['theirs']}/{name}")

result = {
    "sql": [row[0] for row in spark.sql("SHOW FUNCTIONS").collect()],
    "python": [name for name in functions.__all__ if inspect.isfunction(getattr(functions, name))],
    "answers": {query: attempt(query) for query in request["queries"]},
    "table": answer(table),
    "ours": answer(spark.read.parquet(request["ours"])),
    "looked_up": answer(spark.read.parquet(request["ours"]).selectExpr(request["lookups"])),
}
print(json.dumps(result))
