"""PySpark's side of race.js. Runs once for each line of its input, and answers with a line of times."""

import json
import sys
from time import perf_counter

from pyspark.sql import SparkSession
from pyspark.sql.types import StructType

url, path = sys.argv[1:]
with open(path) as file:
    given = json.load(file)
rows = given["rows"]
schema = given["schema"] and StructType.fromJson(given["schema"])

# JSON writes 3.0 as 3, and PySpark refuses a column that mixes int and float.
for row in rows:
    for name in given["doubles"]:
        if row[name] is not None:
            row[name] = float(row[name])


def as_view(frame):
    frame.createOrReplaceTempView("theirs_view")
    return "theirs_view"


def as_table(frame):
    frame.write.saveAsTable("theirs", mode="overwrite")
    return "theirs"


spark = SparkSession.builder.remote(url).getOrCreate()
for _ in sys.stdin:
    rows.append(rows.pop(0))
    start = perf_counter()
    frame = spark.createDataFrame(rows, schema)
    times = {"upload": (perf_counter() - start) * 1000}
    for job, name in (("a view", as_view), ("a saved table", as_table)):
        start = perf_counter()
        assert spark.table(name(frame)).count() == len(rows)
        times[job] = times["upload"] + (perf_counter() - start) * 1000
    print(json.dumps(times), flush=True)
spark.stop()
