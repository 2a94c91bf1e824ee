"""Spark's answers to the queries of a file of JSON lines. Each is appended to a second file as soon as it is known."""
import json
import logging
import sys
import time

from pyspark.sql import SparkSession

questions, answers, seconds = sys.argv[1:]
deadline = time.time() + float(seconds)
# The tables are tiny, so all of Spark's time would go into compiling and scheduling.
FRUGAL = {
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.log.level": "OFF",
    "spark.driver.memory": "2g",
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xms2g -XX:ReservedCodeCacheSize=256m",
    "spark.buffer.pageSize": "64k",
    "spark.broadcast.compress": "false",
    "spark.shuffle.compress": "false",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.artifact.isolation.enabled": "false",
    "spark.sql.autoBroadcastJoinThreshold": "-1",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.sql.shuffle.partitions": "1",
    # As in the spark-sql shell. Dates would otherwise be printed in the Julian calendar.
    "spark.sql.datetime.java8API.enabled": "true",
}
COMPILED = {
    "spark.sql.codegen.factoryMode": "FALLBACK",
    "spark.sql.codegen.wholeStage": "true",
    "spark.sql.optimizer.excludedRules": "org.apache.spark.sql.catalyst.optimizer.ConvertToLocalRelation",
}
spark = SparkSession.builder.master("local[1]").config(map=FRUGAL).getOrCreate()
logging.disable(logging.CRITICAL)
session = spark._jsparkSession
hive_strings = spark._jvm.org.apache.spark.sql.execution.HiveResult.hiveResultString
spark_error = spark._jvm.Class.forName("org.apache.spark.SparkThrowable")
ROW_END = "\x1e"


def condition_of(error):
    cause = getattr(error, "_origin", None) or error.java_exception
    while cause is not None:
        if spark_error.isInstance(cause) and cause.getCondition():
            return cause.getCondition()
        cause = cause.getCause()
    return None


def answer(sql):
    schema = None
    try:
        frame = session.sql(sql)
        schema = frame.schema().catalogString()
        text = hive_strings(frame.queryExecution().executedPlan())
        return {"schema": schema, "rows": [] if text.isEmpty() else text.mkString(ROW_END).split(ROW_END)}
    except Exception as error:
        return {"schema": schema, "error": condition_of(error), "message": str(error)[:300]}


with open(answers, "a", buffering=1) as out:
    for line in open(questions):
        if time.time() > deadline:
            break
        request = json.loads(line)
        for key, value in {**request.get("settings", {}), **(COMPILED if request.get("compiled") else {})}.items():
            spark.conf.set(key, value)
        for name, sql in request.get("tables", {}).items():
            table = session.sql(sql)
            # One partition needs no shuffle. A projection of the bare values needs no job at all.
            (table if name == "v" or request.get("compiled") else table.coalesce(1)).createOrReplaceTempView(name)
        if "sql" in request:
            out.write(json.dumps({"key": request["key"], **answer(request["sql"])}) + "\n")
