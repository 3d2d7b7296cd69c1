"""The native peers, on one thread each. A task gives each peer's ways: first its usual ones, and then its fallbacks."""

import functools
import os

import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pyarrow.json
import pyarrow.parquet as pq

pa.set_cpu_count(1)
pa.set_io_thread_count(1)
connection = duckdb.connect(config={"threads": 1, "autoinstall_known_extensions": False})
connection.sql("set enable_progress_bar = false")


def polars_ways(read, path, **options):
    """Polars infers from 100 rows by default, which some files outgrow."""
    lengths = {"": 100, ", inferring from 5,000 rows": 5000, ", inferring from every row": None}
    return [
        {read.__name__ + suffix: functools.partial(read, path, infer_schema_length=length, **options)}
        for suffix, length in lengths.items()
    ]


def duckdb_ways(queries):
    """DuckDB runs a query only as far as its rows are fetched. A table is its fastest way to keep those of text."""

    def load(query):
        connection.execute(f"create temporary table loaded as {query}").fetchall()
        return connection.table("loaded")

    connection.execute("drop table if exists loaded").fetchall()
    return [{f"{way}, into a table": functools.partial(load, query)} for way, query in queries.items()]


def read_csv(path, separator, queries):
    def arrow(**options):
        parsing = pa.csv.ParseOptions(delimiter=separator, **options)
        return lambda: pa.csv.read_csv(path, pa.csv.ReadOptions(use_threads=False), parsing)

    return {
        "pyarrow": [{"read_csv": arrow()}, {"read_csv, with newlines in values": arrow(newlines_in_values=True)}],
        "Polars": [
            *polars_ways(pl.read_csv, path, separator=separator, try_parse_dates=True),
            {"read_csv, with dates as text": lambda: pl.read_csv(path, separator=separator, infer_schema_length=None)},
        ],
        "DuckDB": duckdb_ways(queries),
    }


def read_json(path, queries):
    def arrow(**options):
        return lambda: pa.json.read_json(path, pa.json.ReadOptions(use_threads=False, **options))

    return {
        "pyarrow": [{"read_json": arrow()}, {"read_json, as one block": arrow(block_size=os.path.getsize(path) + 1)}],
        "Polars": polars_ways(pl.read_ndjson, path),
        "DuckDB": duckdb_ways(queries),
    }


def read_parquet(path, queries):
    return {
        "pyarrow": [{"ParquetFile.read": lambda: pq.ParquetFile(path).read(use_threads=False)}],
        "Polars": [{"read_parquet": lambda: pl.read_parquet(path)}],
        "DuckDB": [{"read_parquet": lambda: connection.sql(queries["read_parquet"]).materialize()}],
    }


# A task is set up anew for each call, before the clock starts.
polars_frame = functools.lru_cache(1)(pl.read_parquet)
arrow_table = functools.lru_cache(1)(pq.read_table)


def write_csv(source, target):
    frame = polars_frame(source)
    return {"Polars": [{"write_csv": lambda: frame.write_csv(target)}]}


def write_json(source, target):
    frame = polars_frame(source)
    return {"Polars": [{"write_ndjson": lambda: frame.write_ndjson(target)}]}


def write_parquet(source, target):
    frame, table = polars_frame(source), arrow_table(source)
    return {
        "pyarrow": [{"write_table": lambda: pq.write_table(table, target)}],
        "Polars": [{"write_parquet": lambda: frame.write_parquet(target, compression="snappy")}],
    }


def copy(statement):
    return {"DuckDB": [{"copy": lambda: connection.execute(statement).fetchall()}]}


TASKS = {task.__name__: task for task in (read_csv, read_json, read_parquet, write_csv, write_json, write_parquet, copy)}
