import type { Column } from '../../../columns/column.js';
import type { Plan } from './schema.js';
import type { Scratch } from './scratch.js';

/** Dremel's view of one column of one batch. An entry is a value, or the null or empty list that stands in its way. */
export interface Entries {
  readonly column: Column;
  readonly count: number;
  /** Absent outside any list. */
  readonly repetitions: Uint16Array | null;
  /** Each entry's place in `column`; for one that stopped on the way, `~level`. Absent when entry `i` is value `i`. */
  readonly places: Int32Array | null;
}

export interface Shredded {
  readonly plan: Plan;
  readonly definition: number;
  readonly repetition: number;
  /** One for each batch of the row group. */
  readonly parts: readonly Entries[];
}

/** The leaves of a top-level column, in the order of the schema. */
export function shred(plan: Plan, columns: readonly Column[], scratch: Scratch): Generator<Shredded> {
  const parts = columns.map((column) => ({ column, count: column.length, repetitions: null, places: null }));
  return descend({ plan, definition: 0, repetition: 0, parts }, scratch);
}

function* descend({ plan, definition, repetition, parts }: Shredded, scratch: Scratch): Generator<Shredded> {
  if (plan.element.repetition_type === 'OPTIONAL') {
    parts = parts.map((part) => stopAtNulls(part, definition, plan.type.kind === 'void', scratch));
    definition++;
  }
  if (plan.type.kind === 'array' || plan.type.kind === 'map') {
    parts = parts.map((part) => enterLists(part, definition, repetition + 1, scratch));
    definition++;
    repetition++;
  }
  if (plan.children.length === 0) yield { plan, definition, repetition, parts };
  for (const [index, child] of plan.children.entries()) {
    const childParts = parts.map((part) => ({ ...part, column: part.column.children[index] }));
    yield* descend({ plan: child, definition, repetition, parts: childParts }, scratch);
  }
}

function stopAtNulls(entries: Entries, level: number, isVoid: boolean, scratch: Scratch): Entries {
  const { column, count, places: before } = entries;
  const { validity } = column;
  if (!validity && !isVoid) return entries;
  const places = scratch.array(Int32Array, count);
  for (let i = 0; i < count; i++) {
    const place = before ? before[i] : i;
    places[i] = place < 0 || (validity && (validity[place >>> 3] >> (place & 7)) & 1) ? place : ~level;
  }
  return { ...entries, places };
}

function enterLists(entries: Entries, level: number, repetition: number, scratch: Scratch): Entries {
  const { column, places: before, repetitions: outer } = entries;
  const offsets = column.offsets as Int32Array;
  let count = 0;
  for (let i = 0; i < entries.count; i++) {
    const place = before ? before[i] : i;
    count += (place >= 0 && offsets[place + 1] - offsets[place]) || 1;
  }
  const places = scratch.array(Int32Array, count);
  const repetitions = scratch.array(Uint16Array, count).fill(repetition);
  for (let i = 0, at = 0; i < entries.count; i++) {
    const place = before ? before[i] : i;
    repetitions[at] = outer ? outer[i] : 0;
    if (place < 0) places[at++] = place;
    else if (offsets[place] === offsets[place + 1]) places[at++] = ~level;
    else for (let element = offsets[place]; element < offsets[place + 1]; ) places[at++] = element++;
  }
  return { column, count, repetitions, places };
}

/** The levels of a whole leaf, and how many of its entries are values. */
export function levelsOf({ parts, definition, repetition }: Shredded, scratch: Scratch) {
  const entries = parts.reduce((sum, part) => sum + part.count, 0);
  const definitions = scratch.array(Uint16Array, entries).fill(definition);
  const repetitions = repetition ? scratch.array(Uint16Array, entries) : null;
  let valueCount = entries;
  let start = 0;
  for (const { count, places, repetitions: partRepetitions } of parts) {
    if (partRepetitions) repetitions?.set(partRepetitions, start);
    for (let i = 0; places && i < count; i++) {
      if (places[i] >= 0) continue;
      definitions[start + i] = ~places[i];
      valueCount--;
    }
    start += count;
  }
  return { entries, valueCount, definitions, repetitions };
}
