"""PySpark's side of the UDF in suite.mjs, with Spark's default settings. Its first run only warms up."""

import json
import sys
import time

from pyspark.sql import SparkSession, functions as F


def digit_sum(number):
    total = 0
    while number > 0:
        total += number % 10
        number //= 10
    return total


def main(path, threads, runs):
    settings = {"spark.driver.memory": "4g", "spark.ui.enabled": False, "spark.ui.showConsoleProgress": False}
    spark = SparkSession.builder.master(f"local[{threads}]").config(map=settings).getOrCreate()
    times = []
    for _ in range(int(runs) + 1):
        began = time.perf_counter()
        answer = spark.read.parquet(path).agg(F.sum(F.udf(digit_sum, "long")("id"))).first()[0]
        times.append((time.perf_counter() - began) * 1000)
    spark.stop()
    print(json.dumps({"answer": answer, "milliseconds": min(times[1:])}))


main(*sys.argv[1:])
