// Sorts rows into groups by the bytes of their keys.
import { allocate, allocateZeroed } from '../memory/allocator';
import { hashBytes, sameBytes } from '../memory/bytes';

/** What the rows of a group have in common. */
@unmanaged
class Key {
  /** The group that it was split from, doubled, plus one if its value is null. */
  parent: i32;
  start: usize;
  length: u32;
}

/**
 * Splits the groups that `groups` puts each row in by one more column, and returns how many there are then. They are
 * numbered in the order of their first rows, which go to `firsts`. A value is a span of `offsets`, or without those has
 * `width` bytes. `valid` is 0, or has a zero byte for each null.
 */
export function splitGroups(
  groups: usize,
  count: i32,
  valid: usize,
  offsets: usize,
  values: usize,
  width: i32,
  firsts: usize,
): i32 {
  const shift = clz(2 * count - 1);
  const mask = <u32>-1 >> shift;
  // A slot holds a group's number plus one. At most half are used.
  const table = allocateZeroed((mask + 1) << 2);
  const keys = allocate(count * offsetof<Key>());
  let found = 0;
  for (let row = 0; row < count; row++) {
    const at = row << 2;
    const start = values + (offsets ? load<i32>(offsets + at) : row * width);
    let length = offsets ? load<i32>(offsets + at, 4) - load<i32>(offsets + at) : width;
    let parent = load<i32>(groups + at) << 1;
    if (valid && !load<u8>(valid + row)) {
      length = 0;
      parent++;
    }
    for (let slot = (hashBytes(start, length, 0) + <u32>parent * 0x9e3779b1) >> shift; ; slot = (slot + 1) & mask) {
      const held = load<i32>(table + (slot << 2));
      const group = held ? held - 1 : found++;
      const key = changetype<Key>(keys + group * offsetof<Key>());
      if (!held) {
        store<i32>(table + (slot << 2), found);
        store<i32>(firsts + (group << 2), row);
        key.parent = parent;
        key.start = start;
        key.length = length;
      } else if (key.parent !== parent || key.length !== length || !sameBytes(key.start, start, length)) continue;
      store<i32>(groups + at, group);
      break;
    }
  }
  return found;
}

/** Puts the rows in `out` in the order of their groups, and otherwise as they are. It returns where each group ends. */
export function sortByGroup(groups: usize, count: i32, groupCount: i32, out: usize): usize {
  // A group's size is counted in the word after its own, so the sums say where each starts. Filling moves that to its end.
  const ends = allocateZeroed((groupCount + 1) << 2);
  for (let row = 0; row < count; row++) {
    const size = ends + (load<i32>(groups + (row << 2)) << 2);
    store<i32>(size, load<i32>(size, 4) + 1, 4);
  }
  for (let at = ends; at < ends + (groupCount << 2); at += 4) store<i32>(at, load<i32>(at) + load<i32>(at, 4), 4);
  for (let row = 0; row < count; row++) {
    const end = ends + (load<i32>(groups + (row << 2)) << 2);
    const next = load<i32>(end);
    store<i32>(out + (next << 2), row);
    store<i32>(end, next + 1);
  }
  return ends;
}
