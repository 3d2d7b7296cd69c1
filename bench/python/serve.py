"""Answers the benchmark's requests, a line of JSON for each. A request names a function here, and gives its arguments."""

import datetime
import decimal
import json
import math
import os
import sys
import time

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from peers import TASKS

# What the last call returned, until the next one starts.
result = None


def interpreter():
    return sys.executable


def ways(task, given):
    """For each peer, the names of its ways, in the sets that are tried one after another."""
    return {peer: [list(calls) for calls in sets] for peer, sets in TASKS[task](**given).items()}


def run(task, given, peer, way, cpu):
    """The milliseconds that one call takes. Freeing the result of the call before it is not counted."""
    global result
    result = None
    call = next(calls[way] for calls in TASKS[task](**given)[peer] if way in calls)
    clock = time.process_time if cpu else time.perf_counter
    start = clock()
    result = call()
    return (clock() - start) * 1000


def rows(indices):
    """The number of rows in the last result, and those of `indices` that it has."""
    table = result if isinstance(result, (pl.DataFrame, pa.Table)) else result.to_arrow_table()
    present = [index for index in indices if index < len(table)]
    if isinstance(table, pl.DataFrame):
        return {"count": len(table), "rows": plain(table[present].to_dicts())}
    return {"count": len(table), "rows": plain(table.take(pa.array(present, pa.int64())).to_pylist(maps_as_pydicts="strict"))}


def plain(value):
    if isinstance(value, dict):
        return {str(key): plain(field) for key, field in value.items()}
    if isinstance(value, list):
        return [plain(element) for element in value]
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if isinstance(value, decimal.Decimal):
        return float(value)
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    return value if value is None or isinstance(value, (str, int, float)) else str(value)


def rewrite(writer, source, target):
    """Writes a Parquet file again, with the defaults of pyarrow or of Polars."""
    if writer == "pyarrow":
        pq.write_table(pq.read_table(source), target)
    else:
        pl.read_parquet(source).write_parquet(target)


def serve():
    # Whatever a library prints goes to stderr, and not among the answers.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    functions = {function.__name__: function for function in (interpreter, ways, run, rows, rewrite)}
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        try:
            answer = {"value": functions[name](*arguments)}
        except (Exception, pl.exceptions.PanicException) as error:
            answer = {"failure": str(error).strip() or type(error).__name__}
        print(json.dumps(answer), file=answers, flush=True)


serve()
