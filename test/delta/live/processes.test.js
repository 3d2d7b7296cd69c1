// Real processes that share a table.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { createDataFrame } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../oracle/random.js';
import { idsOf, newTablePath, range, rowsOf } from '../tables.js';
import { startDeltaRs } from './engines.js';
import { newS3Url } from './minio.js';
import { IS_LONG } from './tools.js';

const APPENDER = fileURLToPath(new URL('appender.js', import.meta.url));
const KILL_ROUNDS = IS_LONG ? 200 : 15;
const deltaRs = startDeltaRs();
const theirIds = async (uri) => (await deltaRs('sql', { uri, text: 'select id from t' })).map(({ id }) => id).sort();

/** Runs an appender to its end, and returns the ids that it was told are committed. `onLine` gets their count so far. */
async function runAppender(parameters, onLine) {
  const child = spawn(process.execPath, [APPENDER, ...parameters], { stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const ids = [];
  for await (const line of createInterface(child.stdout)) {
    if (line !== 'ready') ids.push(line);
    onLine?.(child, ids.length);
  }
  const [status, signal] = await closed;
  return { ids, end: signal ?? status };
}

describe.each([
  ['on disk', newTablePath],
  ['in S3', newS3Url],
])('%s', (_, newUri) => {
  test('four processes append at once, each adding columns', async () => {
    const uri = newUri();
    const names = ['a', 'b', 'c', 'd'];
    const runs = await Promise.all(names.map((name) => runAppender([uri, name, '45'])));
    expect(runs.map(({ end }) => end)).toEqual([0, 0, 0, 0]);

    const rows = await rowsOf(await openTable(uri));
    const ids = names.flatMap((name) => range(45).map((number) => `${name}-${number}`)).sort();
    expect([rows.map(({ id }) => id).sort(), await theirIds(uri)]).toEqual([ids, ids]);
    for (const row of rows) {
      const number = Number(row.id.slice(2));
      const column = `${row.id[0]}${number - (number % 3)}`;
      expect([row[column], row.shared[column]]).toEqual([number, row.id]);
    }
  });

  test(`${KILL_ROUNDS} rounds of kill -9 lose and double nothing`, { timeout: KILL_ROUNDS * 10_000 }, async () => {
    const uri = newUri();
    // Frequent checkpoints put more of the kills inside one.
    const source = newTablePath();
    await createDataFrame([{ id: 'first-0', part: 0 }]).write.arrow(source);
    await deltaRs('write', { uri, source, partition_by: ['part'], configuration: { 'delta.checkpointInterval': '3' } });
    const table = await openTable(uri);
    const random = seeded(9);
    const acknowledged = ['first-0'];
    let ids;
    for (const round of range(KILL_ROUNDS)) {
      // Every other round waits for a first commit, which on a busy machine takes longer than the delay.
      const killSoon = (child, count) =>
        count === 3 * (round % 2) && setTimeout(() => child.kill('SIGKILL'), random.below(500));
      const run = await runAppender([uri, `k${round}`], killSoon);
      expect(run.end).toBe('SIGKILL');
      acknowledged.push(...run.ids);
      ids = await idsOf(table);
      const stored = new Set(ids);
      expect(acknowledged.filter((id) => !stored.has(id))).toEqual([]);
      expect(stored.size).toBe(ids.length);
      // A batch has three rows, and is committed whole or not at all.
      expect(ids.length % 3).toBe(1);
    }
    expect(acknowledged.length).toBeGreaterThan(KILL_ROUNDS);
    expect([await idsOf(await openTable(uri)), await theirIds(uri)]).toEqual([ids, ids]);
    console.log(`${acknowledged.length} rows acknowledged, ${ids.length} stored, in ${table.version + 1} commits.`);
  });
});
