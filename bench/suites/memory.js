// Peak memory beside the size of the output.
import { createDataFrame, Session } from '../../dist/node.js';
import { loadWorkload } from '../datasets.js';
import { check, viewOfRows } from '../method/check.js';
import { peakDuring } from '../method/memory.js';

const { read } = new Session({ threads: 1 });
const INGEST = { objects: createDataFrame, json: (bytes) => read.json(bytes), csv: (bytes) => read.csv(bytes) };

/** `name` is a workload, with `.json` or `.csv` after it for those forms. */
export async function memory(name) {
  const [source, form = 'objects'] = name.split('.');
  const workload = loadWorkload(source);
  const input = workload[form]();
  const { peak, result } = await peakDuring(() => INGEST[form](input));
  const fault = check(viewOfRows(result.toObjects()), workload, true);
  if (fault) throw new Error(fault);
  // Reading the input here keeps it alive through the measurement.
  return { inputLength: input.length, peak, output: result.toIPC().length };
}
