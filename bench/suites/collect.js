// From columns back to rows. flechette reads the very same Arrow data.
import { tableFromIPC } from '@uwdata/flechette';
import { createDataFrame } from '../../dist/node.js';
import { loadWorkload } from '../datasets.js';
import { viewOfRows } from '../method/check.js';
import { race } from '../method/race.js';

export async function collect(name, options) {
  const workload = loadWorkload(name);
  const frame = createDataFrame(workload.objects());
  const table = tableFromIPC(frame.toIPC());
  const rowView = (rows) => ({ count: rows.length, row: (index) => rows[index].asDict(true) });
  const contenders = [
    { name: 'rowforge collect()', role: 'ours', view: rowView, ways: { collect: () => frame.collect() } },
    { name: 'rowforge toObjects()', role: 'ours', view: viewOfRows, ways: { toObjects: () => frame.toObjects() } },
    { name: 'flechette toArray()', role: 'peer', view: viewOfRows, ways: { toArray: () => table.toArray() } },
  ];
  return { rows: workload.count, entries: await race(contenders, workload, options) };
}
