// Time and peak memory of streaming a query from PostgreSQL to a Parquet file, above an idle process.
//
//   npm run build && node bench/postgres.js [ROWS…]
import { execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import { promisify } from 'node:util';
import { startPostgres } from '../test/postgres/server.js';
import { temporaryFile } from './datasets.js';
import { markdownTable } from './report/tables.js';

const counts = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [200_000, 2_000_000];
process.on('SIGINT', () => process.exit(130));
const server = await startPostgres();
const output = temporaryFile('orders.parquet', '');

/** Runs `job` in a new process that has imported the package and connected, and returns its peak bytes and result. */
async function measure(job) {
  const program = `
    import pg from 'pg';
    import { Session } from 'rowforge';
    import { readPostgres } from 'rowforge/postgres';
    const client = new pg.Client();
    await client.connect();
    const output = ${JSON.stringify(output)};
    const start = performance.now();
    const result = await (async () => { ${job} })();
    const seconds = (performance.now() - start) / 1000;
    await client.end();
    console.log(JSON.stringify({ result, seconds, peak: process.resourceUsage().maxRSS * 1024 }));`;
  const options = { cwd: new URL('..', import.meta.url), env: { ...process.env, ...server.env } };
  return JSON.parse(
    (await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', program], options)).stdout,
  );
}

const orders = (count) => `
  drop table if exists orders;
  create table orders as select
    n::int8 as id, md5(n::text)::uuid as token, 'customer ' || n % 5000 as customer, (n % 99991 / 100.0)::numeric(12,2) as total,
    timestamptz '2024-01-01Z' + n * interval '1.000001 sec' as placed, date '2024-01-01' + n % 365 as due, n % 3 = 0 as paid,
    array[n % 7, n % 11] as items, jsonb_build_object('channel', n % 4) as details
  from generate_series(1, ${count}) n`;

const megabytes = (bytes) => `${Math.round(bytes / 1e6).toLocaleString('en')} MB`;
const idle = (await measure('')).peak;
const rows = [];
for (const count of counts) {
  await measure(`await client.query(${JSON.stringify(orders(count))});`);
  const { peak, seconds } = await measure(
    "await readPostgres(client, 'select * from orders').write.parquet(output, { threads: 1 });",
  );
  const { result } = await measure(`
    let sum = 0;
    for await (const batch of new Session().readStream.parquet(output)) for (const id of batch.column('id')) sum += id;
    return sum;`);
  if (result !== (count * (count + 1)) / 2)
    throw new Error(`the file of ${count} rows does not hold the rows of its table`);
  rows.push([
    count.toLocaleString('en'),
    megabytes(statSync(output).size),
    `${seconds.toFixed(1)} s`,
    megabytes(peak - idle),
  ]);
}
await server.stop();
console.log(markdownTable(['Rows of 9 columns', 'Parquet file', 'Time', `Peak above idle (${megabytes(idle)})`], rows));
