// Rows in memory to a counted table: rowforge and PySpark in turn, on the same rows and the same server.
import { deepStrictEqual, strictEqual } from 'node:assert';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { connect } from '../../dist/connect.js';
import { createDataFrame } from '../../dist/node.js';
import { env, python } from '../../test/spark/python.js';
import { loadWorkload, temporaryFile } from '../datasets.js';

const WARM_UPS = 2;
const JOBS = {
  'a view': (remote) => remote.createOrReplaceTempView('ours_view').then(() => 'ours_view'),
  'a saved table': (remote) => remote.write.saveAsTable('ours', { mode: 'overwrite' }).then(() => 'ours'),
};

function startPySpark(url, file) {
  const script = fileURLToPath(new URL('race.py', import.meta.url));
  const child = spawn(python, [script, url, file], { env, stdio: ['pipe', 'pipe', 'inherit'] });
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    async run() {
      child.stdin.write('\n');
      const { done, value } = await answers.next();
      if (done) throw new Error('PySpark ended early.');
      return JSON.parse(value);
    },
    async stop() {
      child.stdin.end();
      if (child.exitCode === null) await once(child, 'exit');
    },
  };
}

/** Uploads once. A job's time is that of the upload and of the job itself. */
async function runOurs(cluster, rows, schema) {
  // The server skips a chunk that it has seen. Moving one row changes every chunk, and race.py does the same.
  rows.push(rows.shift());
  let start = performance.now();
  const remote = await cluster.createDataFrame(rows, schema);
  const times = { upload: performance.now() - start };
  for (const [job, name] of Object.entries(JOBS)) {
    start = performance.now();
    strictEqual(await cluster.table(await name(remote)).count(), rows.length);
    times[job] = times.upload + performance.now() - start;
  }
  return times;
}

/** The median, and half the range as a share of it. */
function summary(runs, part) {
  const times = runs
    .slice(WARM_UPS)
    .map((run) => run[part])
    .sort((a, b) => a - b);
  const median = times[times.length >> 1];
  return { median, spread: (times.at(-1) - times[0]) / 2 / median };
}

async function checkSameTables(cluster) {
  const digest = async (name) => {
    const frame = await cluster.sql('select sum(hash(*)) from identifier(?)', [name]).toLocal();
    return [(await cluster.table(name).schema()).json(), frame.toObjects().map(Object.values)];
  };
  deepStrictEqual(await digest('ours'), await digest('theirs'));
}

/** One result per job. With `declared`, both sides are given the schema and neither infers it. */
export async function raceWithPySpark(url, { workload, runs, declared }) {
  const rows = loadWorkload(workload).objects();
  const inferred = createDataFrame(rows).schema;
  const doubles = inferred.fields.filter(({ dataType }) => dataType.kind === 'double').map(({ name }) => name);
  const schema = declared ? inferred : null;
  const pyspark = startPySpark(url, temporaryFile('rows.json', JSON.stringify({ rows, doubles, schema })));
  const cluster = await connect(url);
  const [theirs, ours] = [[], []];
  try {
    for (let run = 0; run < WARM_UPS + runs; run++) {
      theirs.push(await pyspark.run());
      ours.push(await runOurs(cluster, rows, schema));
    }
    await checkSameTables(cluster);
  } finally {
    await Promise.all([pyspark.stop(), cluster.close()]);
  }
  return Object.keys(JOBS).map((job) => {
    const summed = (all) => ({ upload: summary(all, 'upload'), total: summary(all, job) });
    return { workload, rows: rows.length, job, ours: summed(ours), theirs: summed(theirs) };
  });
}
