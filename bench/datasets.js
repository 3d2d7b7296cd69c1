import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WORKLOADS, workloadOf } from './workloads.js';

export const datasetText = (name) =>
  readFileSync(new URL(`../node_modules/vega-datasets/data/${WORKLOADS[name].file}`, import.meta.url), 'utf8');

export const loadWorkload = (name) => workloadOf(name, datasetText(name));

/** Writes `bytes` to a file that lasts as long as this process. The page cache serves every read of it. */
export function temporaryFile(name, bytes) {
  const folder = mkdtempSync(join(tmpdir(), 'rowforge-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}
