// The native peers, which are PyPI's polars, pyarrow and duckdb, as contenders. Their calls are in python/peers.py.
import { sampledRows } from '../method/check.js';
import { NoPython, python } from '../python/ask.js';
import { duckdbQueries } from './queries.js';

export const nativeName = (peer) => `Python ${peer}`;

/** The contenders that `list` resolves to, or without Python one that says why they are missing. */
export async function withPython(list, { earlier, ours }) {
  if (earlier || ours) return [];
  try {
    return await list();
  } catch (error) {
    if (!(error instanceof NoPython)) throw error;
    return [{ name: 'Native peers', role: 'native', missing: error.message }];
  }
}

/** The peers of a task in peers.py. `checking` is the `view` or the `faultOf` of each. */
export const nativePeers = (task, given, checking, options) =>
  withPython(async () => {
    const contender = ([peer, sets]) => {
      const call = (way) => async () => ({ ms: await python('run', task, given, peer, way, options.cpu ?? false) });
      const [ways, ...fallbacks] = sets.map((set) => Object.fromEntries(set.map((way) => [way, call(way)])));
      return { name: nativeName(peer), role: 'native', timesItself: true, ways, fallbacks, ...checking };
    };
    return Object.entries(await python('ways', task, given)).map(contender);
  }, options);

/** The result of Python's last call, with the rows that `check` looks at in a workload of `count`. */
export async function nativeView(count) {
  const indices = sampledRows(count);
  const found = await python('rows', indices);
  return { count: found.count, row: (index) => found.rows[indices.indexOf(index)] };
}

export function nativeReaders({ format, separator, count }, path, options) {
  const given = { path, separator, queries: duckdbQueries(format, path) };
  return nativePeers(`read_${format}`, given, { view: () => nativeView(count) }, options);
}
