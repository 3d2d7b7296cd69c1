"""What job.js does, for the native peers. Each function imports its own library, since that is part of its time."""

import json
import sys
import time

given = json.loads(sys.argv[1])
job, source, target = given["job"], given["input"], given["output"]


def pyarrow(rows):
    import pyarrow as pa

    if job == "ipc":
        table, sink = pa.Table.from_pylist(rows), pa.BufferOutputStream()
        with pa.ipc.new_stream(sink, table.schema) as writer:
            writer.write_table(table)
        return sink.getvalue()

    from pyarrow import csv

    table = csv.read_csv(source)
    if job == "csv":
        return table.to_pylist

    from pyarrow import parquet

    parquet.write_table(table, target)


def polars(rows):
    import polars as pl

    if job == "ipc":
        return pl.DataFrame(rows).write_ipc_stream(None, compat_level=pl.CompatLevel.oldest()).getvalue()
    if job == "csv":
        return pl.read_csv(source, try_parse_dates=True).to_dicts
    pl.scan_csv(source, try_parse_dates=True).sink_parquet(target, compression="snappy")


def duckdb(_):
    import duckdb

    relation = duckdb.read_csv(source)
    if job == "csv":
        kept = relation.materialize()
        return lambda: [dict(zip(kept.columns, row)) for row in kept.fetchall()]
    relation.write_parquet(target)


def main():
    with open(source, encoding="utf-8") as text:
        rows = json.load(text) if job == "ipc" else None
    start = time.perf_counter()
    result = {"pyarrow": pyarrow, "Polars": polars, "DuckDB": duckdb}[given["name"]](rows)
    ms = (time.perf_counter() - start) * 1000
    if job != "parquet":
        with open(target, "wb") as output:
            output.write(result if job == "ipc" else json.dumps(result(), default=str).encode())
    print(ms)


main()
