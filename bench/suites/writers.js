// From a frame in memory to a file. Each library holds the same columns, which the peers read from our Parquet.
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { Session } from '../../dist/node.js';
import { loadRepeated } from '../corpus.js';
import { temporaryFile, temporaryPath } from '../datasets.js';
import { check, viewOfRows } from '../method/check.js';
import { race, reasonOf } from '../method/race.js';
import { pl, sql } from '../peers/addons.js';
import { nativePeers } from '../peers/native.js';
import { quoted } from '../peers/queries.js';

const { read } = new Session({ threads: 1, onWarning() {} });

const POLARS_CALLS = {
  csv: (frame, path) => frame.writeCSV(path),
  json: (frame, path) => frame.writeJSON(path, { format: 'lines' }),
  parquet: (frame, path) => frame.writeParquet(path, { compression: 'snappy' }),
};

/** Each loads the columns of `source`, and returns a call that writes them to `target`. */
const PEERS = {
  Polars(format, source, target) {
    const frame = pl.readParquet(source);
    return () => POLARS_CALLS[format](frame, target);
  },
  async DuckDB(_, source, target) {
    await sql(`create table source as from read_parquet(${quoted(source)})`);
    return () => sql(`copy source to ${quoted(target)} (compression snappy)`);
  },
};

async function peer(name, format, source, target) {
  try {
    return { name, role: 'peer', ways: { [`writing ${format}`]: await PEERS[name](format, source, target) } };
  } catch (error) {
    return { name, role: 'peer', missing: reasonOf(error) };
  }
}

/** Our CSV has `'` before text that a spreadsheet would run as a formula. */
function withoutEscapes(row) {
  for (const key in row) if (typeof row[key] === 'string') row[key] = row[key].replace(/^'(?=[=+\-@\t\r])/, '');
  return row;
}

/** The rows of a file. Those of JSON Lines are parsed only when they are looked at. */
async function readBack(format, path) {
  if (format === 'json') {
    const lines = readFileSync(path, 'utf8').trimEnd().split('\n');
    return { count: lines.length, row: (index) => JSON.parse(lines[index]) };
  }
  const rows = (await read[format](path)).toObjects();
  return viewOfRows(format === 'csv' ? rows.map(withoutEscapes) : rows);
}

const suite = (format, peers) => async (name, options) => {
  const file = loadRepeated(name, options, 10);
  const frame = await read[file.format](temporaryFile(name, file.text()));
  const [source, target] = [temporaryPath('source.parquet'), temporaryPath(`written.${format}`)];
  await frame.write.parquet(source);

  const sizes = new Map();
  let ourBytes;
  const checked = (contender) => ({
    ...contender,
    async faultOf() {
      const isOurs = contender.role === 'ours';
      sizes.set(contender.name, statSync(target).size);
      if (isOurs) ourBytes = readFileSync(target);
      return check(await readBack(format, target), file, isOurs);
    },
  });
  const writers = [
    { name: 'rowforge', role: 'ours', ways: { 'default options': () => frame.write[format](target) } },
    ...(await Promise.all(peers.map((peerName) => peer(peerName, format, source, target)))),
    ...(await nativePeers(`write_${format}`, { source, target }, {}, options)),
  ];
  const flush = () => writeFileSync(target, ourBytes, { flush: true });
  const floor = { name: 'Floor', role: 'reference', ways: { 'one write and a flush': flush } };
  // No contender pays for replacing another's file, or passes its check by that file.
  const beforeCall = () => rmSync(target, { force: true });
  const entries = await race([...writers.map(checked), floor], file, { ...options, beforeCall });
  return { rows: file.count, entries: entries.map((entry) => ({ ...entry, written: sizes.get(entry.name) })) };
};

export const csv = suite('csv', ['Polars']);
export const json = suite('json', ['Polars']);
export const parquet = suite('parquet', ['Polars', 'DuckDB']);
