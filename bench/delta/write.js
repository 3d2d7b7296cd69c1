// node write.js parquet|writer|append RECORDS.json OUTPUT ROWS: one timed run of bench/delta.js.
import { readFileSync } from 'node:fs';
import { openTable } from '../../dist/delta-node.js';
import { Session } from '../../dist/node.js';

const [job, input, output] = process.argv.slice(2);
const count = Number(process.argv[5]);
const spark = new Session({ threads: 1 });
// A few titles of movies.json are numbers, which pyarrow would refuse.
const data = JSON.parse(readFileSync(input, 'utf8'), (key, value) => (key === 'Title' ? String(value) : value));
const records = (data.features ?? data).map((record) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key.replaceAll(' ', '_'), value])),
);

function* rows(length) {
  for (let at = 0; at < length; at++) yield records[at % records.length];
}

const JOBS = {
  parquet: (path, length) => spark.readStream.rows(rows(length)).write.parquet(path),
  append: async (path, length) => (await openTable(path, { threads: 1 })).append(rows(length)),
  async writer(path, length) {
    const writer = (await openTable(path, { threads: 1 })).writer();
    for (const row of rows(length)) {
      writer.write(row);
      if (writer.ready) await writer.ready;
    }
    await writer.close();
  },
};

const [start, cpu] = [performance.now(), process.cpuUsage()];
await JOBS[job](output, count);
const { user, system } = process.cpuUsage(cpu);
const result = {
  ms: performance.now() - start,
  cpuMs: (user + system) / 1000,
  peak: process.resourceUsage().maxRSS * 1024,
};

const columns = Object.keys(records[0]).slice(0, 1);
const written =
  job === 'parquet' ? spark.readStream.parquet(output, { columns }) : (await openTable(output)).readStream({ columns });
result.rows = 0;
for await (const frame of written) result.rows += frame.count();
console.log(JSON.stringify(result));
