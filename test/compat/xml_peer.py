"""Has Spark read XML files, and write their rows again: `xml_peer.py JOBS.json ANSWERS.json`."""

import json
import sys

from pyspark.sql import SparkSession

spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.ui.enabled", False)
    .config("spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1")
    .config("spark.sql.codegen.wholeStage", False)
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.sql.datetime.java8API.enabled", True)
    .config("spark.sql.binaryOutputStyle", "HEX_DISCRETE")
    .getOrCreate()
)


def answer(job):
    reader = spark.read.options(**job["options"])
    frame = (reader.schema(job["schema"]) if "schema" in job else reader).xml(job["path"])
    if "copy" in job:
        writer = frame.coalesce(1).write.format("xml").options(path=job["copy"], **job["options"])
        writer.partitionBy("part").bucketBy(job["buckets"], "id").saveAsTable("copy")
    if frame.columns == ["_corrupt_record"]:
        return {"schema": frame.schema.simpleString()}
    plan = frame._jdf.queryExecution().executedPlan()
    rows = spark._jvm.org.apache.spark.sql.execution.HiveResult.hiveResultString(plan)
    return {"schema": frame.schema.simpleString(), "rows": rows.mkString("\0")}


with open(sys.argv[1], encoding="utf-8") as jobs, open(sys.argv[2], "w", encoding="utf-8") as answers:
    json.dump([answer(job) for job in json.load(jobs)], answers)
