import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from 'rowforge/connect';
import { onTestFinished } from 'vitest';
import { startProxy } from '../../connect/proxy.js';

/** The server that `run.js` started. */
export const url = process.env.ROWFORGE_SPARK_URL;
export const port = Number(new URL(url).port);

/** Makes even a small upload go as many cached chunks of many batches. */
export const TINY_CHUNKS = {
  'spark.sql.session.localRelationCacheThreshold': 1,
  'spark.sql.session.localRelationChunkSizeRows': 3,
  'spark.sql.session.localRelationChunkSizeBytes': 16_384,
};

/** A session that lasts as long as the test. */
export async function open(options, at = url) {
  const cluster = await connect(at, options);
  onTestFinished(() => cluster.close());
  return cluster;
}

/** A session that reaches the server through a proxy which the test can break. */
export async function openThroughProxy(options, parameters = '') {
  const proxy = await startProxy(port);
  onTestFinished(() => proxy.close());
  return { proxy, cluster: await open(options, `${proxy.url}/${parameters}`) };
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'rowforge-connect-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export const objectsOf = async (remote) => (await remote.toLocal()).toObjects();
