import { advise, IGNORE_WARNINGS } from '../../advice.js';
import { RowWarning } from '../../wasm/abi.js';
import type { LaneTree } from '../lanes/tree.js';
import { hasLoneSurrogate } from './flags.js';
import { KINDS } from './kinds.js';

/** Warns of each inferred name that Arrow and every file would change. */
export function checkFieldNames({ lanes, settings }: LaneTree): void {
  for (const lane of lanes) {
    if (!hasLoneSurrogate(lane.name)) continue;
    const reason = 'the name has half of a surrogate pair, which becomes U+FFFD in Arrow and in files.';
    const advice = advise`Rename the field, or list LONE_SURROGATE in ${IGNORE_WARNINGS}.`;
    settings.warnings.add(KINDS[RowWarning.LoneSurrogate], reason, { path: lane.path, advice });
  }
}
