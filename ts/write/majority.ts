// A table's column keeps its first type for good. So where the kinds of a new one have only string in common, it takes
// the type of most values, and the others are rescued.

import { LONG_DECIMALS, mergeKinds, NULL_WORDS, NUMBERS, RULES, VOID } from '../ingest/kinds.js';
import type { Lane } from '../ingest/lanes/lane.js';
import type { OpenTree } from '../ingest/lanes/open-tree.js';
import { type AnyType, ArrayType, DoubleType, StructType } from '../types/index.js';
import { Route } from '../wasm/abi.js';

/** The sets of kinds that may merge into one type. */
const KIND_SETS = [NUMBERS, ...Object.values(RULES).map(({ merges }) => merges)];

/** Gives each such lane the type of most of its values. Returns whether there was one. */
export function followMajorities(tree: OpenTree): boolean {
  const { table, named } = tree.settings;
  if (!table?.rescuedColumn || named.includes('conflicts')) return false;
  let hasChanged = false;
  for (const lane of tree.lanes) {
    const { binding, verbatim, declared } = lane;
    if (
      !binding ||
      binding.castTo ||
      !verbatim ||
      declared ||
      lane.type.kind !== 'string' ||
      tree.traits.isText?.(lane)
    )
      continue;
    const type = majorityType(lane);
    if (!type) continue;
    // The members of objects and arrays were kept as text, and are still to be counted.
    if (type.kind === 'struct' || type.kind === 'array') tree.reshape(lane, false, Route.AnyFields);
    tree.bind(lane, { ...binding, type, nullable: lane.nullable });
    hasChanged = true;
  }
  return hasChanged;
}

function majorityType({ kindCounts: { byKind, kinds } }: Lane): AnyType | undefined {
  const countIn = (set: number) => byKind.reduce((sum, { kind, count }) => sum + (set & (1 << kind) ? count : 0), 0);
  const all = countIn(~NULL_WORDS);
  const [most] = KIND_SETS.map((set) => set & kinds)
    .filter((set) => 2 * countIn(set) > all && (mergeKinds(set) ?? 'string') !== 'string')
    .sort((a, b) => countIn(b) - countIn(a));
  const name = most === undefined ? undefined : mergeKinds(most);
  if (name === 'struct') return new StructType();
  if (name === 'array') return new ArrayType(VOID);
  // The digits of numbers among text were not counted.
  return most & LONG_DECIMALS ? new DoubleType() : name && RULES[name].inferred;
}
