"""Prints what Spark reads from each folder under the first argument, and writes SequenceFiles under the second."""

import json
import os
import sys

os.environ["PYSPARK_PYTHON"] = sys.executable

from pyspark import SparkConf, SparkContext

ours, theirs = sys.argv[1:]
context = SparkContext("local[1]", conf=SparkConf().set("spark.ui.enabled", "false"))
context.setLogLevel("ERROR")

read = {name: context.sequenceFile(os.path.join(ours, name), minSplits=3).collect() for name in os.listdir(ours)}

pairs = context.parallelize([(n, f"value {n}") for n in range(20000)], 1)
pairs.saveAsSequenceFile(os.path.join(theirs, "plain"))
for codec in ["Default", "Gzip", "BZip2", "Snappy", "Lz4"]:
    pairs.saveAsSequenceFile(os.path.join(theirs, codec), f"org.apache.hadoop.io.compress.{codec}Codec")
context.parallelize([(True, {"a": 0.5, "b": 1})], 1).saveAsSequenceFile(os.path.join(theirs, "map"))

print(json.dumps(read, default=list))
