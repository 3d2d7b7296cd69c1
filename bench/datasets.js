import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { python } from './python/ask.js';
import { WORKLOADS, workloadOf } from './workloads.js';

export const datasetText = (name) =>
  readFileSync(new URL(`../node_modules/vega-datasets/data/${WORKLOADS[name].file}`, import.meta.url), 'utf8');

export const loadWorkload = (name) => workloadOf(name, datasetText(name));

let folder;

/** A path in a folder that lasts as long as this process. */
export function temporaryPath(name) {
  if (!folder) {
    folder = mkdtempSync(join(tmpdir(), 'rowforge-bench-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  }
  return join(folder, name);
}

/** The page cache serves every read of the file. It is flushed, so that the disk is idle by the time that a race starts. */
export function temporaryFile(name, bytes) {
  writeFileSync(temporaryPath(name), bytes, { flush: true });
  return temporaryPath(name);
}

/** The path of TPC-H's `lineitem` as CSV: at scale 0.1, which is 74 MB, unless `--megabytes` gives another size. */
export async function lineitem({ megabytes = 74 }) {
  const generator = join(dirname(await python('interpreter')), 'tpchgen-cli');
  const flags = ['--scale-factor', String(megabytes / 740), '--tables', 'lineitem', '--stdout'];
  return temporaryFile('lineitem.csv', execFileSync(generator, ['csv', ...flags], { maxBuffer: Infinity }));
}
