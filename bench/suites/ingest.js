// From rows or files to columns, beside the peers.
import { readFileSync } from 'node:fs';
import { createDataFrame, Session } from '../../dist/node.js';
import { loadFile, loadRepeated } from '../corpus.js';
import { loadWorkload, temporaryFile } from '../datasets.js';
import { readFloor, stringify } from '../method/floors.js';
import { peakDuring } from '../method/memory.js';
import { ours } from '../method/ours.js';
import { race } from '../method/race.js';
import { importWithoutCodegen } from '../method/without-codegen.js';
import { duckdb, polarsCsv, polarsJson, polarsObjects, polarsTuples } from '../peers/addons.js';
import { csvPeers, jsonPeers, objectPeers, tuplePeers } from '../peers/javascript.js';
import { nativeReaders } from '../peers/native.js';

const { read } = new Session({ threads: 1, onWarning() {} });

const FORMATS = {
  json: { polars: polarsJson, javascript: jsonPeers },
  csv: { polars: polarsCsv, javascript: csvPeers },
};

const polarsOf = (file, source) =>
  FORMATS[file.format].polars(source, file.count, file.separator && { sep: file.separator });

const addons = (file, path) => [polarsOf(file, path), duckdb(file.format, path)];

/** Memory is measured first, while the process has no freed pages to reuse. */
async function measure(file, call, others, options) {
  const peak = options.quick || options.earlier ? undefined : (await peakDuring(call)).peak;
  return { rows: file.count, bytes: file.size, peak, entries: await race([ours(call), ...others], file, options) };
}

/** CSV or JSON Lines, from a path. */
export async function text(name, options) {
  const file = loadRepeated(name, options, 20);
  const path = temporaryFile(name, file.text());
  const readFile = () => readFileSync(path);
  const floor = { name: 'Floor', role: 'reference', ways: { 'one read': readFile } };
  const natives = await nativeReaders(file, path, options);
  const others = [...addons(file, path), ...FORMATS[file.format].javascript(readFile), ...natives, floor];
  return measure(file, () => read[file.format](path), others, options);
}

const withRows = (file, rows) => ({ ...file, period: undefined, expected: (index) => rows[index] });
const fromObjects = (create, rows) => () => create(rows, undefined, { conflicts: 'string' });

export async function objects(name, options) {
  const file = loadRepeated(name, options, 10);
  const rows = file.objects();
  const generic = ours(fromObjects((await importWithoutCodegen()).createDataFrame, rows), 'Generic loop', 'reference');
  const others = [generic, ...objectPeers(rows), polarsObjects(rows), stringify(rows), readFloor(rows)];
  return measure(withRows(file, rows), fromObjects(createDataFrame, rows), others, options);
}

/** A large file, with each library on its default threads. */
export async function threads(name, options) {
  const file = loadRepeated(name, options, 100);
  const path = temporaryFile(name, file.text());
  const byDefault = new Session({ onWarning() {} }).read;
  const contenders = [
    ours(() => byDefault[file.format](path)),
    ours(() => read[file.format](path), 'One thread', 'reference'),
    ...addons(file, path),
  ];
  return { rows: file.count, bytes: file.size, entries: await race(contenders, file, options) };
}

/** A file's first ten rows, from memory. `NAME.objects` is those of `NAME.jsonl` as objects. */
export async function tiny(name, options) {
  const source = name.replace(/objects$/, 'jsonl');
  const file = loadFile(source, options.paths[source], { rows: 10 });
  // Code that runs once per call needs thousands of calls before it is optimised.
  const run = async (contenders, workload) => ({
    entries: await race(contenders, workload, { ...options, warmUpMs: 2000 }),
  });
  if (source !== name) {
    const rows = file.objects();
    return run([ours(fromObjects(createDataFrame, rows)), ...objectPeers(rows)], withRows(file, rows));
  }
  const bytes = file.text();
  return run(
    [ours(() => read[file.format](bytes)), polarsOf(file, bytes), ...FORMATS[file.format].javascript(() => bytes)],
    file,
  );
}

export async function tuples(name, options) {
  const workload = loadWorkload(name);
  const [rows, { names }] = [workload.tuples(), workload];
  const peers = [...tuplePeers(rows, names), polarsTuples(rows, names)];
  const contenders = [ours(() => createDataFrame(rows, names)), ...peers, readFloor(rows)];
  return { rows: workload.count, entries: await race(contenders, workload, options) };
}
