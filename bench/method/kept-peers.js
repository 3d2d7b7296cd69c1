// Peers take most of a run's time, and do not change while rowforge does. So `--ours` reuses their last figures.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isPeer } from './race.js';

const FOLDER = new URL('../node_modules/.cache/peers/', import.meta.url);

/** Keeps the peers' entries of a full run, and adds the kept ones to a run of `--ours`. */
export function withKeptPeers(suite, result, { ours, only, cpu }) {
  const key = [suite, result.workload, result.bytes, cpu ? 'cpu' : 'clock'].join(' ');
  const file = new URL(`${encodeURIComponent(key)}.json`, FOLDER);
  if (!only) {
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(file, JSON.stringify(result.entries.filter(isPeer)));
  }
  if (!ours || !existsSync(file)) return result;
  return { ...result, entries: [...result.entries, ...JSON.parse(readFileSync(file, 'utf8'))] };
}
