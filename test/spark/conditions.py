"""Evaluates conditions on a Parquet file. Each answer has a letter for each row, or is the class of Spark's error."""
import json
import sys

from pyspark.sql import SparkSession

CHUNK = 50


def evaluate(frame, conditions):
    """Many conditions share a query, which is halved until the one that fails is alone."""
    try:
        rows = frame.selectExpr(*(f"({text}\n) as c{at}" for at, text in enumerate(conditions))).collect()
        return ["".join({True: "t", False: "f", None: "-"}[row[at]] for row in rows) for at in range(len(conditions))]
    except Exception as error:
        if len(conditions) == 1:
            return [{"error": getattr(error, "getCondition", lambda: None)() or type(error).__name__}]
        half = len(conditions) // 2
        return evaluate(frame, conditions[:half]) + evaluate(frame, conditions[half:])


def main(table, questions, answers):
    spark = SparkSession.builder.master("local[1]").config("spark.sql.caseSensitive", "true").getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    # Compiling each query would take longer than running it on these few rows.
    spark.conf.set("spark.sql.codegen.wholeStage", "false")
    spark.conf.set("spark.sql.codegen.factoryMode", "NO_CODEGEN")
    frame = spark.read.parquet(table)
    results = []
    with open(questions) as file:
        for time_zone, conditions in json.load(file):
            spark.conf.set("spark.sql.session.timeZone", time_zone)
            chunks = (conditions[at : at + CHUNK] for at in range(0, len(conditions), CHUNK))
            results.append([answer for chunk in chunks for answer in evaluate(frame, chunk)])
    with open(answers, "w") as file:
        json.dump(results, file)


main(*sys.argv[1:])
