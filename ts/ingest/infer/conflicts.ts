import { advise, offer } from '../../advice.js';
import { RowforgeError } from '../../errors.js';
import { Kind } from '../../wasm/abi.js';
import { declareAs, subjectOf } from '../formats/remedies.js';
import { kindName, mergeKinds, STRINGS, setOf } from '../kinds.js';
import type { Lane } from '../lanes/lane.js';
import type { LaneTree } from '../lanes/tree.js';
import type { KindCount } from './kind-counts.js';

/** The error for the field whose kinds first had no common type, if there is one. */
export function findConflict({ lanes, settings }: LaneTree): RowforgeError | undefined {
  let first: { lane: Lane; earlier: KindCount; later: KindCount } | undefined;
  for (const lane of lanes) {
    const { kinds, byKind } = lane.kindCounts;
    if (!lane.verbatim || lane.declared || lane.format?.type || mergeKinds(kinds)) continue;
    byKind.sort((a, b) => a.firstRow - b.firstRow);
    byKind.forEach((later, place) => {
      const clashes = ({ kind }: KindCount): boolean => !mergeKinds(setOf(kind, later.kind) | (kinds & STRINGS));
      const earlier = byKind.slice(0, place).find(clashes);
      if (earlier && (!first || later.firstRow < first.later.firstRow)) first = { lane, earlier, later };
    });
  }
  if (!first) return undefined;
  const { lane, earlier, later } = first;
  const describe = ({ kind, firstRow }: KindCount): string =>
    `${kindName(kind)}${kind === Kind.InexactLong ? ' that a double would round' : ''} (row ${firstRow})`;
  return new RowforgeError('CANNOT_MERGE_TYPE', `${describe(earlier)} and ${describe(later)} have no common type.`, {
    row: later.firstRow,
    path: lane.path,
    expected: kindName(earlier.kind),
    advice: advise`To keep each value as its JSON text, ${declareAs(subjectOf(settings, lane), 'string')}, or for every such field pass ${offer("conflicts: 'string'", 'conflicts', 'string')}.`,
  });
}
