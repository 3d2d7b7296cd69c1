"""Writes one table of three row groups into FOLDER/theirs, in each form that pyarrow and Spark have for its values."""

import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import SparkSession

theirs = Path(sys.argv[1], "theirs")
theirs.mkdir()
steps = range(-3, 3)
decimals = [Decimal(step) * Decimal("1.28") for step in steps]
floats = [-2.0, -1.0, -0.0, float("nan"), 1.0, 2.0]


def timestamps(unit, per_second):
    return pa.array([step * per_second for step in steps], pa.timestamp(unit, "UTC"))


shared = {
    "id": pa.array(range(6), pa.int32()),
    "d9": pa.array(decimals, pa.decimal128(9, 2)),
    "d18": pa.array(decimals, pa.decimal128(18, 2)),
    "d38": pa.array(decimals, pa.decimal128(38, 2)),
    "f32": pa.array(floats, pa.float32()),
    "f64": pa.array(floats),
    "text": pa.array(["a", "b", "c", "é", "\uff5e", "😀"]),
    "us": timestamps("us", 10**6),
    "record": pa.array([{"n": 0}, None, {"n": 2}, {"n": None}, {"n": 4}, {"n": 5}]),
}
table = pa.table(
    {
        **shared,
        "u8": pa.array([0, 1, 127, 128, 254, 255], pa.uint8()),
        "u32": pa.array([0, 1, 2**31 - 1, 2**31, 2**32 - 2, 2**32 - 1], pa.uint32()),
        "u64": pa.array([0, 1, 2**63 - 1, 2**63, 2**64 - 2, 2**64 - 1], pa.uint64()),
        "f16": pa.array(np.array(floats, np.float16)),
        "ms": timestamps("ms", 10**3),
        "ns": timestamps("ns", 10**9),
        "clock": pa.array(range(0, 6000, 1000), pa.time32("ms")),
        "fixed": pa.array([bytes([byte, 0]) for byte in (0, 1, 127, 128, 254, 255)], pa.binary(2)),
        "coded": shared["text"].dictionary_encode(),
    }
)
for name, options in {
    "pyarrow": {},
    "pyarrow-integers": {"store_decimal_as_integer": True},
    "pyarrow-int96": {"use_deprecated_int96_timestamps": True},
    "pyarrow-bare": {"write_statistics": False},
}.items():
    pq.write_table(table, theirs / f"{name}.parquet", row_group_size=2, **options)
indexed = pa.table({"id": shared["id"]}).to_pandas()
indexed.index = indexed.index.__class__(10, 70, 10, name="label")
indexed.to_parquet(theirs / "pandas.parquet", row_group_size=2)

spark = SparkSession.builder.master("local[1]").getOrCreate()
# A row group ends at the first check of its size.
in_pairs = {"parquet.block.size": 1, "parquet.page.size.row.check.min": 2, "parquet.page.size.row.check.max": 2}
for name, timestamp_type in {"spark": "TIMESTAMP_MICROS", "spark-int96": "INT96"}.items():
    spark.conf.set("spark.sql.parquet.outputTimestampType", timestamp_type)
    spark.createDataFrame(pa.table(shared)).coalesce(1).write.options(**in_pairs).parquet(str(theirs / name))
    next((theirs / name).glob("*.parquet")).rename(theirs / f"{name}.parquet")
spark.stop()
print("{}")
