// A nested object whose keys are data, such as counts by word, becomes a map, so that memory does not grow as
// keys × rows. A lane that passes `MOST_STRUCT_KEYS` is gathered as a map from then on, and judged when all is counted.
import { Kind } from '../../wasm/abi.js';
import type { Lane } from '../lanes/lane.js';

export const MOST_STRUCT_KEYS = 200;

/** Whether there are many distinct keys, of which an average value has under a tenth. */
export function isDictionary({ census, entries }: Lane): boolean {
  const keysPerValue = (entries?.census.countOf(Kind.Struct) ?? 0) / census.countOf(Kind.Map);
  return census.distinctKeys > MOST_STRUCT_KEYS && keysPerValue < census.distinctKeys / 10;
}
