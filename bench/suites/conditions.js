// `filter` with a condition, on TPC-H's lineitem in memory. DuckDB has the same rows in a table, and also gives every column
// of the rows that it keeps.
import { Session } from '../../dist/node.js';
import { lineitem } from '../datasets.js';
import { expectRows, throughParquet } from '../method/digest.js';
import { ours } from '../method/ours.js';
import { race } from '../method/race.js';
import { sql } from '../peers/addons.js';
import { quoted } from '../peers/queries.js';

/** Both read each of these alike. */
const CONDITIONS = {
  // Four rows in five.
  most: 'l_quantity > 10',
  // The same rows of three columns of numbers.
  narrow: 'l_quantity > 10',
  // TPC-H's query 6, which keeps one row in fifty.
  few: "l_shipdate >= date '1994-01-01' and l_shipdate < date '1995-01-01' and l_discount between 0.05 and 0.07 and l_quantity < 24",
  // One row in twelve.
  list: "l_shipmode in ('MAIL', 'SHIP') and l_commitdate < l_receiptdate and l_linenumber <= 2",
  // One row in ten.
  like: "l_comment like '%final%'",
};

/** A row of the file has about this many bytes. */
const ROW_BYTES = 123;
const ROWS = { '200k': 200_000, '2m': 2_000_000 };

/** `workload` is a condition's name and a size, such as `few-200k`. */
export async function conditions(workload, options) {
  const [name, size] = workload.split('-');
  const path = await lineitem({ megabytes: options.megabytes ?? (ROWS[size] * ROW_BYTES) / 1e6 });
  const columns = name === 'narrow' ? ['l_orderkey', 'l_quantity', 'l_discount'] : ['*'];
  const frame = (await new Session({ threads: 1, onWarning() {} }).read.csv(path)).select(columns);
  await sql(`create table lineitem as select ${columns} from read_csv(${quoted(path)})`);
  const query = `from lineitem where ${CONDITIONS[name]}`;
  const ways = {
    'as a result': () => sql(query),
    'into a table': () => sql(`create or replace temporary table kept as ${query}`),
  };
  const contenders = [
    { ...ours(() => frame.filter(CONDITIONS[name])), faultOf: throughParquet(await expectRows(query)) },
    { name: 'DuckDB', role: 'peer', ways },
  ];
  return { rows: frame.count(), entries: await race(contenders, undefined, options) };
}
