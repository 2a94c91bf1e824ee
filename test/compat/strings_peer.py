"""Has Spark answer queries of one row: `strings_peer.py JOBS.json ANSWERS.json`."""

import json
import sys

from pyspark.sql import SparkSession

spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.ui.enabled", False)
    .config("spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1")
    .config("spark.sql.session.timeZone", "UTC")
    .getOrCreate()
)


def answer(sql):
    try:
        frame = spark._jsparkSession.sql(sql)
        return [frame.schema().catalogString(), frame.head().getString(1)]
    except Exception as error:
        cause = getattr(error, "java_exception", error)
        try:
            return cause.getCondition()
        except Exception:
            return str(cause)


with open(sys.argv[1], encoding="utf-8") as jobs:
    answers = [answer(sql) for sql in json.load(jobs)]
with open(sys.argv[2], "w", encoding="utf-8") as out:
    json.dump(answers, out)
