"""The other side of csv.test.ts. It takes JSON on standard input, and saves what Spark read as JSON in the file named.

writes   [{sql, options, path}]
reads    [{path, options, schema}]
"""
import json
import sys

from pyspark.sql import SparkSession

jobs = json.load(sys.stdin)
builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
spark = builder.config("spark.sql.session.timeZone", "UTC").getOrCreate()


def read(path, options, schema=None):
    frame = spark.read.options(**options).csv(path, schema=schema)
    names = [f"c{i}" for i in range(len(frame.columns))]
    texts = frame.toDF(*names).selectExpr(*[f"string({name})" for name in names])
    return {"schema": frame.schema.simpleString(), "rows": [list(row) for row in texts.collect()]}


for job in jobs["writes"]:
    spark.sql(job["sql"]).coalesce(1).write.options(**job["options"]).csv(job["path"])
with open(sys.argv[1], "w") as answers:
    json.dump([read(**job) for job in jobs["reads"]], answers)
