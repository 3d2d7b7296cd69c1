// Steps that call the user's functions, on TPC-H's lineitem. DuckDB does the same in SQL.
import { rmSync, statSync } from 'node:fs';
import { Session } from '../../dist/node.js';
import { lineitem, temporaryPath } from '../datasets.js';
import { expectRows, throughParquet } from '../method/digest.js';
import { ours } from '../method/ours.js';
import { race } from '../method/race.js';
import { sql } from '../peers/addons.js';
import { nativePeers } from '../peers/native.js';
import { quoted } from '../peers/queries.js';

const { read, readStream } = new Session({ threads: 1, onWarning() {} });
const folder = temporaryPath('partitioned');

/** Each step as a function of a row, and in SQL. */
const isLarge = (row) => row.l_quantity > 10;
const IS_LARGE = 'l_quantity > 10';
const revenue = (row) => row.l_extendedprice * (1 - row.l_discount);
const REVENUE = 'l_extendedprice * (1 - l_discount) as revenue';
const mode = (row) => row.l_shipmode.toLowerCase();
const MODE = 'lower(l_shipmode) as mode';

/** From CSV, through a filter and two new columns, to a folder of Parquet with three partitions. */
async function stream(path, options) {
  const query = `select *, ${REVENUE}, ${MODE} from read_csv(${quoted(path)}) where ${IS_LARGE}`;
  const statement = `copy (${query}) to ${quoted(folder)} (format parquet, partition_by (l_returnflag))`;
  const faultOfRows = await expectRows(query);
  const faultOf = () => faultOfRows(`${folder}/l_returnflag=*/*.parquet`);
  const pipeline = () =>
    readStream
      .csv(path)
      .filter(isLarge)
      .withColumn('revenue', revenue)
      .withColumn('mode', mode)
      .write.parquet(folder, { partitionBy: ['l_returnflag'] });
  return [
    { ...ours(pipeline), faultOf },
    { name: 'DuckDB', role: 'peer', ways: { copy: () => sql(statement) }, faultOf },
    ...(await nativePeers('copy', { statement }, { faultOf }, options)),
  ];
}

/** One step on a frame of 16 columns, beside the time of reading that frame. */
const onFrame = (step, queryOf) => async (path) => {
  const readFile = () => read.csv(path);
  const frame = await readFile();
  const faultOf = throughParquet(await expectRows(queryOf(`read_csv(${quoted(path)})`)));
  return [
    { ...ours(() => step(frame)), faultOf },
    { name: 'Reading the file', role: 'peer', ways: { 'read.csv': readFile } },
  ];
};

const CONTENDERS = {
  stream,
  withColumn: onFrame(
    (frame) => frame.withColumn('revenue', revenue),
    (source) => `select *, ${REVENUE} from ${source}`,
  ),
  filter: onFrame(
    (frame) => frame.filter(isLarge),
    (source) => `from ${source} where ${IS_LARGE}`,
  ),
};

export async function steps(name, options) {
  const path = await lineitem(name === 'stream' ? options : { megabytes: options.megabytes ?? 20 });
  const beforeCall = () => rmSync(folder, { recursive: true, force: true });
  const entries = await race(await CONTENDERS[name](path, options), undefined, { ...options, beforeCall });
  return { bytes: statSync(path).size, entries };
}
