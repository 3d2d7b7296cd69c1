import { advise, offer, option } from '../../advice.js';
import { RowforgeError } from '../../errors.js';
import { Kind } from '../../wasm/abi.js';
import { kindName, mergeKinds, STRINGS, setOf } from '../kinds.js';
import type { Lane } from '../lanes/lane.js';
import type { LaneTree } from '../lanes/tree.js';
import type { KindCount } from './kind-counts.js';

/** The error for the field whose kinds first had no common type, if there is one. */
export function findConflict({ lanes }: LaneTree): RowforgeError | undefined {
  let first: { lane: Lane; earlier: KindCount; later: KindCount } | undefined;
  for (const lane of lanes) {
    const { kinds, byKind } = lane.kindCounts;
    if (!lane.verbatim || lane.declared || mergeKinds(kinds)) continue;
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
    advice: advise`Declare the field in ${option('schemaHints')}, or pass ${offer("conflicts: 'string'", 'conflicts', 'string')} to keep each value as its JSON text.`,
  });
}
