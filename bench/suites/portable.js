// The object and JSON benchmarks as any engine can run them, beside the peers that are JavaScript.
import { createDataFrame, Session } from '../../dist/index.js';
import { ours } from '../method/ours.js';
import { race } from '../method/race.js';
import { jsonPeers, objectPeers } from '../peers/javascript.js';
import { workloadOf } from '../workloads.js';

const { read } = new Session({ threads: 1 });

/** `name` is a workload, with `.json` after it for JSON Lines, and `text` is the contents of its file. */
export function measure(name, text, options) {
  const [source, form = 'objects'] = name.split('.');
  const workload = workloadOf(source, text);
  const input = workload[form]();
  const contenders =
    form === 'json'
      ? [ours(() => read.json(input)), ...jsonPeers(() => input)]
      : [ours(() => createDataFrame(input)), ...objectPeers(input)];
  return race(contenders, workload, options);
}
