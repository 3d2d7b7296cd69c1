// The same input with its schema declared, and with it inferred.
import { createDataFrame, Session } from '../../dist/node.js';
import { loadWorkload } from '../datasets.js';
import { ours } from '../method/ours.js';
import { race } from '../method/race.js';

const { read } = new Session({ threads: 1 });

const suite = (form, ingest) => async (name, options) => {
  const workload = loadWorkload(name);
  const input = workload[form]();
  const { schema } = await ingest(input);
  const contenders = [
    ours(() => ingest(input, schema), 'rowforge, declared'),
    ours(() => ingest(input), 'rowforge, inferred', 'peer'),
  ];
  return { rows: workload.count, entries: await race(contenders, workload, options) };
};

export const objects = suite('objects', createDataFrame);
export const json = suite('json', (bytes, schema) => read.json(bytes, { schema }));
export const csv = suite('csv', (bytes, schema) => read.csv(bytes, { schema }));
