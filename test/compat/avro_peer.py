"""Runs a list of steps in Spark with its Avro module, and prints the schema and rows of each, or its error."""
import json
import sys

from pyspark.sql import SparkSession

spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.ui.enabled", "false")
    .config("spark.driver.extraClassPath", sys.argv[1])
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.sql.codegen.wholeStage", "false")
    .config("spark.sql.shuffle.partitions", "1")
    .getOrCreate()
)
spark.sparkContext.setLogLevel("OFF")
jvm = spark._jvm


def run(step):
    options = step.get("options", {})
    df = spark.sql(step["sql"]) if "sql" in step else spark.read.format("avro").options(**options).load(step["read"])
    if "write" in step:
        return df.write.format("avro").options(**options).partitionBy(step.get("partitionBy", [])).save(step["write"])
    df = df.selectExpr(step["select"]) if "select" in step else df
    lines = jvm.org.apache.spark.sql.execution.HiveResult.hiveResultString(df._jdf.queryExecution().executedPlan())
    return {"schema": df.schema.simpleString(), "rows": sorted(lines.mkString("\n").split("\n")) if lines.size() else []}


def answer(step):
    settings = step.get("settings", {})
    for key, value in settings.items():
        spark.conf.set(key, value)
    try:
        return run(step)
    except Exception as error:
        return {"error": str(error)[:300]}
    finally:
        for key in settings:
            spark.conf.unset(key)


print(json.dumps([answer(step) for step in json.load(sys.stdin)]))
