import { COMPOSITES, NUMBERS, RULES } from '../ingest/kinds.js';
import type { Lane } from '../ingest/lanes/lane.js';
import type { OpenTree } from '../ingest/lanes/open-tree.js';
import type { AnyType } from '../types/index.js';
import { Route } from '../wasm/abi.js';

/** Gives the table's type to each such lane whose own would change a value before the cast. Returns whether there was one. */
export function bindLossyLanes(tree: OpenTree): boolean {
  let hasChanged = false;
  for (const lane of tree.settings.table?.isSeen ? tree.lanes : []) {
    const { binding, declared } = lane;
    const type = binding?.castTo;
    if (!type || declared || !needsTableType(tree, lane, type)) continue;
    if (type.kind === 'map') tree.reshape(lane, false, Route.Entries);
    else if (isComposite(lane.type)) tree.reshape(lane, true, Route.Whole);
    tree.bind(lane, { ...binding, type });
    hasChanged = true;
  }
  return hasChanged;
}

const isComposite = ({ kind }: AnyType): boolean => kind === 'struct' || kind === 'array' || kind === 'map';

function needsTableType({ settings }: OpenTree, { type, kindCounts }: Lane, stored: AnyType): boolean {
  // Without a column for rescued values, the first rows fix the types of the rest.
  if (type.kind === 'void') return !settings.table?.rescuedColumn && (settings.sampleRows ?? Infinity) < Infinity;
  if (stored.kind === 'map') return type.kind !== 'struct' && type.kind !== 'map';
  const isMixed = type.kind === 'string' && kindCounts.kinds & (NUMBERS | COMPOSITES | RULES.boolean.merges);
  return !!isMixed || isComposite(type);
}
