// A user's function sees some columns as they are inferred, and they are cast to the table's type afterwards.
import { isNumeric } from '../../columns/atomic-types.js';
import { type AnyType, DoubleType } from '../../types/index.js';
import { Route } from '../../wasm/abi.js';
import { COMPOSITES, NUMBERS, RULES } from '../kinds.js';
import type { Lane } from '../lanes/lane.js';
import type { OpenTree } from '../lanes/open-tree.js';

/** Gives the table's type to each such lane whose own would change a value before the cast. Returns whether there was one. */
export function bindLossyLanes(tree: OpenTree): boolean {
  let hasChanged = false;
  for (const lane of tree.settings.table?.isSeen ? tree.lanes : []) {
    const { binding, declared } = lane;
    const type = binding?.castTo && !declared && saferType(tree, lane, binding.castTo);
    if (!type) continue;
    if (type.kind === 'map') tree.reshape(lane, false, Route.Entries);
    else if (isComposite(lane.type)) tree.reshape(lane, true, Route.Whole);
    tree.bind(lane, { ...binding, type });
    hasChanged = true;
  }
  return hasChanged;
}

const isComposite = ({ kind }: AnyType): boolean => kind === 'struct' || kind === 'array' || kind === 'map';

function saferType({ settings, traits }: OpenTree, { type, kindCounts }: Lane, stored: AnyType): AnyType | undefined {
  // Without a column for rescued values, the first rows fix the types of the rest.
  const isSampled = !settings.table?.rescuedColumn && (settings.sampleRows ?? Infinity) < Infinity;
  if (type.kind === 'void') return isSampled ? stored : undefined;
  if (isNumeric(type)) return isSampled && type.kind === 'long' ? new DoubleType() : undefined;
  if (isComposite(type)) return stored.kind === 'map' && type.kind !== 'array' ? undefined : stored;
  const isMixed = type.kind === 'string' && kindCounts.kinds & (NUMBERS | COMPOSITES | RULES.boolean.merges);
  return isMixed || traits.hasCells ? stored : undefined;
}
