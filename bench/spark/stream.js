// Streams flights into a Hive table, checks a GROUP BY against sums kept here, and streams the table back.
// Prints each step's time and this process's peak memory, as JSON.
import { deepStrictEqual, strictEqual } from 'node:assert';
import { connect } from '../../dist/connect.js';
import { Session } from '../../dist/node.js';
import { datasetText } from '../datasets.js';

const [url, wanted] = process.argv.slice(2);
const count = Number(wanted);
const sums = new Map();

/** Real flights, repeated. The id makes every chunk differ, since the server would skip one that it has seen. */
function* flights() {
  const records = JSON.parse(datasetText('mixed'));
  for (let id = 0; id < count; id++) {
    const { date, delay, distance, origin, destination } = records[id % records.length];
    if (!sums.has(origin)) sums.set(origin, { origin, flights: 0, delay: 0, distance: 0 });
    const sum = sums.get(origin);
    sum.flights++;
    sum.delay += delay;
    sum.distance += distance;
    yield { id, date, delay, distance, origin, destination };
  }
}

const steps = [];
async function step(name, work) {
  const start = performance.now();
  const result = await work();
  const ms = performance.now() - start;
  steps.push({ step: typeof name === 'string' ? name : name(result), ms, peak: process.resourceUsage().maxRSS * 1024 });
  return result;
}

const cluster = await connect(url);
const remote = await step(`Verify, pack and upload ${count.toLocaleString('en')} rows`, () =>
  cluster.createDataFrame(new Session().readStream.rows(flights())),
);
await step('Save them as a Hive table', () =>
  remote.write.saveAsTable('flights', { format: 'hive', mode: 'overwrite', options: { fileFormat: 'parquet' } }),
);
await step(`GROUP BY origin: all ${sums.size} groups match the local sums`, async () => {
  const query =
    'select origin, count(*) flights, sum(delay) delay, sum(distance) distance from flights group by origin';
  const groups = (await cluster.sql(query).toLocal()).toObjects();
  deepStrictEqual(new Map(groups.map((group) => [group.origin, group])), sums);
});
await step('Stream the table back: every id arrives once', async () => {
  const seen = new Uint8Array(count);
  for await (const batch of cluster.table('flights')) for (const id of batch.column('id')) seen[id]++;
  strictEqual(
    seen.findIndex((times) => times !== 1),
    -1,
  );
});
await step(
  (names) => `Tasks run in ${names.length === 1 ? 'one process' : `${names.length} processes`}`,
  async () => {
    const process = "java_method('org.apache.spark.util.Utils', 'getProcessName')";
    return (await cluster.sql(`select distinct ${process} from range(0, 64, 1, 64)`).toLocal()).collect();
  },
);
await cluster.close();
console.log(JSON.stringify(steps));
