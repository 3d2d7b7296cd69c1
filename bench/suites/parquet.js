// Reading Parquet as others write it: pyarrow with Snappy, and Polars with Zstandard, which are their defaults.
import { readFileSync, statSync } from 'node:fs';
import { tableFromIPC } from 'apache-arrow';
import { Session } from '../../dist/node.js';
import { loadRepeated } from '../corpus.js';
import { lineitem, temporaryFile, temporaryPath } from '../datasets.js';
import { expectRows, throughParquet } from '../method/digest.js';
import { ours } from '../method/ours.js';
import { race } from '../method/race.js';
import { duckdb, pl, polarsView } from '../peers/addons.js';
import { arrowView } from '../peers/javascript.js';
import { nativeName, nativeReaders, nativeView } from '../peers/native.js';
import { duckdbQueries } from '../peers/queries.js';
import { python } from '../python/ask.js';

const { read } = new Session({ threads: 1, onWarning() {} });

/** The path of a Parquet file with the rows of `name`, which is a file of the run or `tpch`. */
async function parquetOf(name, options) {
  if (name.endsWith('.parquet')) return options.paths[name];
  const file = name === 'tpch' ? undefined : loadRepeated(name, options, 20);
  const text = file ? temporaryFile(name, file.text()) : await lineitem(options);
  await (await read[file?.format ?? 'csv'](text)).write.parquet(temporaryPath('source.parquet'));
  return temporaryPath('source.parquet');
}

/** A peer's rows are compared with those that pyarrow reads. */
async function workloadOf(path, queries) {
  await python('run', 'read_parquet', { path, queries }, 'pyarrow', 'ParquetFile.read', false);
  const { count } = await python('rows', []);
  return { format: 'parquet', count, expected: (await nativeView(count)).row };
}

/** `workload` is a file and its writer, as in `prices.csv by pyarrow`. */
export async function parquet(workload, options) {
  const [, name, writer] = workload.match(/(.+) by (\w+)$/);
  const path = temporaryPath('input.parquet');
  await python('rewrite', writer, await parquetOf(name, options), path);
  const queries = duckdbQueries('parquet', path);
  const file = await workloadOf(path, queries);
  const { default: wasm } = await import('parquet-wasm');
  const natives = await nativeReaders(file, path, options);
  const contenders = [
    { ...ours(() => read.parquet(path)), faultOf: throughParquet(await expectRows(queries.read_parquet)) },
    { name: 'Polars', role: 'peer', view: polarsView, ways: { readParquet: () => pl.readParquet(path) } },
    duckdb('parquet', path),
    {
      name: 'parquet-wasm',
      role: 'peer',
      view: (bytes) => arrowView(tableFromIPC(bytes)),
      ways: { readParquet: () => wasm.readParquet(readFileSync(path)).intoIPCStream() },
    },
    ...natives.map((peer) => ({ ...peer, alwaysCounts: peer.name === nativeName('Polars') })),
  ];
  return { rows: file.count, stored: statSync(path).size, entries: await race(contenders, file, options) };
}
