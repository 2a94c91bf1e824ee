"""Spark's side of files.test.ts. It writes a table for each compression and a bucketed one, and reads ours."""
import json
import sys

from pyspark.sql import SparkSession

request = json.loads(sys.argv[1])
spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.ui.enabled", "false")
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.sql.warehouse.dir", request["warehouse"])
    .getOrCreate()
)


def digest(frame):
    return frame.schema.simpleString() + " " + str(frame.selectExpr(request["digest"]).first()[0])


answers = {}
for name in request["compressions"]:
    spark.sql(request["lines"]).write.option("compression", name).text(f"{request['theirs']}/{name}")
    answers[name] = digest(spark.read.text(f"{request['ours']}/{name}"))

spark.sql(request["table"]).write.partitionBy(request["partitionBy"]).parquet(f"{request['theirs']}/partitioned")
answers["partitioned"] = digest(spark.read.parquet(f"{request['ours']}/partitioned"))

spark.sql(request["table"]).write.bucketBy(5, *request["bucketBy"]).saveAsTable("bucketed")
ours = spark.read.parquet(f"{request['ours']}/bucketed")
bucket = "int(regexp_extract(input_file_name(), '_([0-9]+)[.]c', 1))"
answers["misplaced"] = ours.where(f"{bucket} != pmod(hash({', '.join(request['bucketBy'])}), 5)").count()
print(json.dumps(answers))
