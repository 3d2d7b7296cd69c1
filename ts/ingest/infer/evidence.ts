import { advise, set } from '../../advice.js';
import type { Evidence, Note } from '../../columns/contents.js';
import { Kind, Role, Route } from '../../wasm/abi.js';
import { kindName, mergeKinds } from '../kinds.js';
import type { Lane } from '../lanes/lane.js';
import type { SourceTraits } from '../source-traits.js';
import { isSparse } from './dictionary.js';

/** A lane's kind counts in the words of `explainSchema`. */
export function evidenceOf(lane: Lane, traits: SourceTraits): Evidence {
  const { kindCounts, parent } = lane;
  // Once a column of cells is text, its cells are no longer told apart.
  const allText = traits.hasCells && lane.type.kind === 'string';
  const ofFormat = lane.format?.applies && lane.type.kind;
  const kinds: { kind: string; count: number; firstRow: number }[] = [];
  let values = 0;
  for (const { kind, count, firstRow } of kindCounts.byKind) {
    const name = allText ? 'string' : (kind === Kind.String && ofFormat) || kindName(kind);
    const known = kinds.find((seen) => seen.kind === name);
    if (known) {
      known.count += count;
      known.firstRow = Math.min(known.firstRow, firstRow);
    } else if (count > 0) kinds.push({ kind: name, count, firstRow });
    values += count;
  }
  const nulls = lane.role === Role.Field ? (parent as Lane).kindCounts.countOf(Kind.Struct) - values : kindCounts.nulls;
  if (nulls > 0) kinds.push({ kind: 'null', count: nulls, firstRow: kindCounts.firstNullRow });
  if (kinds.length > 1) kinds.sort((a, b) => a.firstRow - b.firstRow);
  return { kinds, note: noteOn(lane, traits), children: lane.columns.map((child) => evidenceOf(child, traits)) };
}

function noteOn(lane: Lane, traits: SourceTraits): Note | undefined {
  const { kindCounts, onObject, declared, hint } = lane;
  if (declared || hint) return hint?.field && { reason: 'Declared in schemaHints.' };
  if (lane.format?.applies) return { reason: 'Read as formats says.' };
  if (onObject === Route.Entries) {
    const keys = `${kindCounts.distinctKeys} distinct keys, ${isSparse(lane) ? 'few in each' : 'which look like ids'}`;
    return { reason: `Objects with ${keys}: a map.`, advice: advise`For a struct, ${set('inferMaps', false)}.` };
  }
  if (kindCounts.digits && mergeKinds(kindCounts.kinds) === 'decimal') {
    if (!traits.isScanned) return undefined;
    const reason = `A number has more digits than a double keeps. To round it, set longDecimals. ${kindCounts.note?.reason ?? ''}`;
    return { ...kindCounts.note, reason: reason.trim() };
  }
  if (traits.hasCells || mergeKinds(kindCounts.kinds)) return kindCounts.note;
  return { reason: 'These kinds have no common type, so each value is kept as its JSON text.' };
}
