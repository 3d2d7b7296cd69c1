import type { Evidence } from '../../columns/contents.js';
import { Kind, Role, Route } from '../../wasm/abi.js';
import { kindName, mergeKinds } from '../kinds.js';
import type { Lane } from '../lanes/lane.js';
import type { Medium } from '../lanes/tree.js';

/** A lane's census in the words of `explainSchema`. */
export function evidenceOf(lane: Lane, medium: Medium): Evidence {
  const { census, parent } = lane;
  // Once a column of CSV is text, its cells are no longer told apart.
  const allText = medium === 'csv' && lane.type.kind === 'string';
  const kinds: { kind: string; count: number; firstRow: number }[] = [];
  let values = 0;
  for (const { kind, count, firstRow } of census.tallies) {
    const name = allText ? 'string' : kindName(kind);
    const known = kinds.find((seen) => seen.kind === name);
    if (known) {
      known.count += count;
      known.firstRow = Math.min(known.firstRow, firstRow);
    } else if (count > 0) kinds.push({ kind: name, count, firstRow });
    values += count;
  }
  const nulls = lane.role === Role.Field ? (parent as Lane).census.countOf(Kind.Struct) - values : census.nulls;
  if (nulls > 0) kinds.push({ kind: 'null', count: nulls, firstRow: census.firstNullRow });
  kinds.sort((a, b) => a.firstRow - b.firstRow);
  return { kinds, note: noteOn(lane, medium), children: lane.columns.map((child) => evidenceOf(child, medium)) };
}

function noteOn({ census, onObject }: Lane, medium: Medium): string | undefined {
  if (onObject === Route.Entries) return `Objects with ${census.distinctKeys} distinct keys, few in each: a map.`;
  if (medium === 'csv' || mergeKinds(census.kinds)) return census.note;
  return 'These kinds have no common type, so each value is kept as its JSON text.';
}
