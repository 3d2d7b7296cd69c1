// From rows or bytes to columns, beside the peers.
import { availableParallelism } from 'node:os';
import { createDataFrame, Session } from '../../dist/node.js';
import { loadWorkload, temporaryFile } from '../datasets.js';
import { copyFloor, readFloor } from '../method/floors.js';
import { ours } from '../method/ours.js';
import { race } from '../method/race.js';
import { csvPeers, jsonPeers, objectPeers, tuplePeers } from '../peers/javascript.js';
import { duckdb, polarsCsv, polarsJson, polarsObjects, polarsTuples } from '../peers/native.js';

const { read } = new Session();

/** Makes a suite from a function that gives a workload's contenders, and the size of its input if that is bytes. */
const suite = (entrants) => async (name, options) => {
  const workload = loadWorkload(name);
  const { contenders, bytes } = await entrants(workload);
  return { rows: workload.count, bytes: bytes?.length, entries: await race(contenders, workload, options) };
};

export const objects = suite((workload) => {
  const rows = workload.objects();
  return {
    contenders: [ours(() => createDataFrame(rows)), ...objectPeers(rows), polarsObjects(rows), readFloor(rows)],
  };
});

export const tuples = suite(({ tuples, names }) => {
  const rows = tuples();
  const peers = [...tuplePeers(rows, names), polarsTuples(rows, names)];
  return { contenders: [ours(() => createDataFrame(rows, names)), ...peers, readFloor(rows)] };
});

const FORMATS = {
  json: { file: 'input.jsonl', polars: polarsJson, reader: 'read_ndjson', javascript: jsonPeers },
  csv: { file: 'input.csv', polars: polarsCsv, reader: 'read_csv', javascript: csvPeers },
};

async function textInput(format, workload) {
  const { file, polars, reader } = FORMATS[format];
  const bytes = workload[format]();
  const path = temporaryFile(file, bytes);
  return { bytes, path, native: [polars(bytes, path, workload.count), await duckdb(reader, path)] };
}

const oneThread = (format) =>
  suite(async (workload) => {
    const { bytes, native } = await textInput(format, workload);
    const peers = [...native, ...FORMATS[format].javascript(bytes)];
    return { bytes, contenders: [ours(() => read[format](bytes)), ...peers, copyFloor(bytes)] };
  });

const allCores = (format) =>
  suite(async (workload) => {
    const { bytes, path, native } = await textInput(format, workload);
    const threaded = ours(() => read[format](path, { threads: availableParallelism() }));
    const single = ours(() => read[format](path), 'rowforge, one thread', 'reference');
    return { bytes, contenders: [threaded, ...native, single] };
  });

export const json = oneThread('json');
export const csv = oneThread('csv');
export const jsonOnAllCores = allCores('json');
export const csvOnAllCores = allCores('csv');

/** Ten rows of `mixed` per call, as objects or in the form that ends the workload's name. */
export function tiny(name, options) {
  const [, form = 'objects'] = name.split('.');
  // Code that runs once per call needs thousands of calls before it is optimised.
  return { objects, tuples, json, csv }[form]('tiny', { ...options, warmUpMs: 600 });
}
