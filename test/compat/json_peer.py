"""What Spark makes of JSON files. Takes a request as JSON, writes the tables that it names, and prints what it reads."""
import json
import sys

from pyspark.sql import SparkSession

request = json.loads(sys.argv[1])
spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.ui.enabled", "false")
    .config("spark.sql.session.timeZone", "UTC")
    .getOrCreate()
)
for table in request["writes"]:
    spark.sql(table["sql"]).write.options(**table["options"]).json(table["path"])


def answer(file):
    reader = spark.read.options(**file["options"])
    df = (reader.schema(file["schema"]) if "schema" in file else reader).json(file["path"]).cache()
    return {"schema": df.schema.simpleString(), "rows": [row[0] for row in df.selectExpr("to_json(struct(*))").collect()]}


print(json.dumps([answer(file) for file in request["reads"]]))
