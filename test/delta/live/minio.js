import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { AwsClient } from 'aws4fetch';
import { claimPort } from '../../ports.js';
import { runInstaller, TOOLS } from './tools.js';

export const BUCKET = 'lake';
const INSTALLED = join(TOOLS, 'minio');

/** The `minio` on PATH, or else conda-forge's, which is installed into `.tools`. */
function findMinio() {
  const folders = [...process.env.PATH.split(delimiter), join(INSTALLED, 'bin')];
  const found = folders.map((folder) => join(folder, 'minio')).find(existsSync);
  if (found) return found;
  console.error('Installing MinIO into .tools.');
  const create = [
    'create',
    '--yes',
    '--quiet',
    '--prefix',
    INSTALLED,
    '--override-channels',
    '--channel',
    'conda-forge',
    'minio-server',
  ];
  runInstaller('micromamba', create, 'Install it (https://mamba.readthedocs.io), or put minio on PATH.');
  return join(INSTALLED, 'bin/minio');
}

/** Starts MinIO on loopback with one empty bucket. `env` leads an S3 client to it. */
export async function startMinio() {
  const program = findMinio();
  const folder = mkdtempSync(join(tmpdir(), 'rowforge-minio-'));
  const address = `127.0.0.1:${await claimPort()}`;
  const [accessKeyId, secretAccessKey] = [`id-${randomUUID().slice(0, 8)}`, randomUUID()];
  const settings = {
    ...{ MINIO_ROOT_USER: accessKeyId, MINIO_ROOT_PASSWORD: secretAccessKey },
    ...{ MINIO_UPDATE: 'off', MINIO_BROWSER: 'off', MINIO_CALLHOME_ENABLE: 'off' },
  };
  const parameters = [
    'server',
    '--quiet',
    '--address',
    address,
    '--certs-dir',
    join(folder, 'certs'),
    join(folder, 'data'),
  ];
  const child = spawn(program, parameters, {
    env: { ...process.env, ...settings },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  child.stderr.on('data', (text) => (log = (log + text).slice(-4000)));
  const exited = once(child, 'exit');
  process.on('exit', () => {
    child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });

  const client = new AwsClient({ accessKeyId, secretAccessKey, service: 's3', retries: 0 });
  const makeBucket = () => client.fetch(`http://${address}/${BUCKET}`, { method: 'PUT' }).catch(() => {});
  for (const deadline = Date.now() + 60_000; !(await makeBucket())?.ok; await setTimeout(100)) {
    if (child.exitCode !== null || Date.now() > deadline) throw new Error(`MinIO did not start.\n${log}`);
  }
  return {
    env: {
      AWS_ENDPOINT_URL: `http://${address}`,
      AWS_ACCESS_KEY_ID: accessKeyId,
      AWS_SECRET_ACCESS_KEY: secretAccessKey,
      AWS_REGION: 'us-east-1',
      // These two are for delta-rs.
      AWS_ALLOW_HTTP: 'true',
      AWS_EC2_METADATA_DISABLED: 'true',
    },
    stop: () => child.kill('SIGKILL') && exited,
  };
}

/** A place in the bucket that no test has used. */
export function newS3Url() {
  if (!process.env.AWS_ENDPOINT_URL?.startsWith('http://127.0.0.1:'))
    throw new Error('Run this with npm run test:delta.');
  return `s3://${BUCKET}/${randomUUID()}`;
}

/** A signed request to the suite's MinIO, for what rowforge never asks of a bucket. */
export async function sendToMinio(method, path, body, headers) {
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey, AWS_ENDPOINT_URL } = process.env;
  const client = new AwsClient({ accessKeyId, secretAccessKey, service: 's3' });
  const response = await client.fetch(`${AWS_ENDPOINT_URL}/${path}`, { method, body, headers });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** The first 1,000 keys under an `s3://` URL. */
export async function keysUnder(url) {
  const listing = await sendToMinio('GET', `${BUCKET}?list-type=2&prefix=${new URL(url).pathname.slice(1)}/`);
  return [...(await listing.text()).matchAll(/<Key>(.*?)<\/Key>/g)].map(([, key]) => key);
}
