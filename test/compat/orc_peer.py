"""Has Spark read ORC files, and write their rows again: `orc_peer.py JOBS.json ANSWERS.json`."""

import json
import sys

from pyspark.sql import SparkSession

spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", False).getOrCreate()
spark.conf.set("spark.sql.session.timeZone", "UTC")
# Otherwise a time before 1900 is printed through Java's old classes, and moves by some minutes.
spark.conf.set("spark.sql.datetime.java8API.enabled", True)
jvm = spark._jvm


def answer(job):
    jvm.java.util.TimeZone.setDefault(jvm.java.util.TimeZone.getTimeZone(job.get("zone", "UTC")))
    frame = spark.read.orc(job["path"])
    for copy in job.get("copies", []):
        writer = frame.coalesce(1).write.format("orc").options(path=copy["path"], **copy["options"])
        if "bucketBy" in copy:
            writer.bucketBy(copy["bucketBy"]["buckets"], copy["bucketBy"]["columns"]).saveAsTable("bucketed")
        else:
            writer.partitionBy(*copy.get("partitions", [])).save()
    frame.createOrReplaceTempView("file")
    plan = spark.sql(job["query"])._jdf.queryExecution().executedPlan()
    rows = jvm.org.apache.spark.sql.execution.HiveResult.hiveResultString(plan)
    return {"schema": frame.schema.simpleString(), "rows": rows.mkString("\n")}


with open(sys.argv[1], encoding="utf-8") as jobs, open(sys.argv[2], "w", encoding="utf-8") as answers:
    json.dump([answer(job) for job in json.load(jobs)], answers)
