// The keys of `unique`. Each is an entry in a log, and a hash table with linear probing finds it there.
//   entry   the number of its row (u32), its key's index << 27 | its size (u32), its bytes, zeros up to a multiple of 4
//   slot    its hash (u32), its address (u32), which is 0 in a free slot

import { KeyForm } from '../../ts/wasm/rules-abi';
import { bitAt } from '../memory/bit-at';
import { hashBytes } from '../memory/bytes';

/** One column of a key. The columns of a key follow one another. */
@unmanaged
class Part {
  key: u32;
  form: KeyForm;
  width: u32;
  validity: usize;
  offsets: usize;
  values: usize;
}

const HEADER: u32 = 8;
const SIZE_BITS: u32 = 27;

let claimed: u32 = 0;

/** How many entries the last `claimKeys` added. */
export function claimedKeys(): u32 {
  return claimed;
}

// @inline
function sizeOf(entry: usize): u32 {
  return load<u32>(entry, 4) & ((1 << SIZE_BITS) - 1);
}

// @inline
function after(entry: usize): usize {
  return entry + HEADER + ((sizeOf(entry) + 3) & ~3);
}

// @inline
function hashOf(entry: usize): u32 {
  return hashBytes(entry + HEADER, sizeOf(entry), load<u32>(entry, 4));
}

/** Writes a row's value at `to`, and returns where it ends. Returns 0 for a null. */
// @inline
function putValue(part: Part, row: u32, to: usize): usize {
  const form = part.form;
  const width = part.width;
  const values = part.values;
  if (form === KeyForm.Null || (part.validity && !bitAt(part.validity, row))) return 0;
  if (form === KeyForm.Span) {
    const start = load<u32>(part.offsets + 4 * row);
    const size = load<u32>(part.offsets + 4 * row, 4) - start;
    store<u32>(to, size);
    for (let at: u32 = 0; at < size; at += 16) v128.store(to + at, v128.load(values + start + at), 4);
    return to + 4 + size;
  }
  if (form === KeyForm.Fixed) v128.store(to, v128.load(values + width * row));
  else if (form === KeyForm.Bit) store<u8>(to, bitAt(values, row));
  else {
    // Adding 0 turns -0 into 0.
    const given = form === KeyForm.Float ? <f64>load<f32>(values + 4 * row) : load<f64>(values + 8 * row);
    const value = isNaN(given) ? NaN : given + 0;
    if (form === KeyForm.Float) store<f32>(to, <f32>value);
    else store<f64>(to, value);
  }
  return to + width;
}

// @inline
function areEqual(entry: usize, other: usize): bool {
  for (let at: usize = 4, size = after(entry) - entry; at < size; at += 4) {
    if (load<u32>(entry + at) !== load<u32>(other + at)) return false;
  }
  return true;
}

/** The slot of an equal entry, or else the free one where this one belongs. */
// @inline
function slotOf(entry: usize, hash: u32, table: usize, bits: u32): usize {
  const mask: u32 = (1 << bits) - 1;
  let slot: usize = 0;
  for (let index = hash >> (32 - bits); ; index = (index + 1) & mask) {
    slot = table + 8 * index;
    const other = load<u32>(slot, 4);
    if (other === 0 || (load<u32>(slot) === hash && areEqual(entry, other))) break;
  }
  return slot;
}

// @inline
function insert(entry: usize, hash: u32, table: usize, bits: u32): void {
  store<u64>(slotOf(entry, hash, table, bits), ((<u64>entry) << 32) | hash);
}

/**
 * Fills a table of `1 << bits` slots with those of a smaller one. A slot's place is the first bits of its hash, so both are gone
 * through nearly in order.
 */
export function growTable(old: usize, oldEnd: usize, table: usize, bits: u32): void {
  const mask: u32 = (1 << bits) - 1;
  memory.fill(table, 0, 8 << bits);
  for (; old < oldEnd; old += 8) {
    if (!load<u32>(old, 4)) continue;
    let index = load<u32>(old) >> (32 - bits);
    while (load<u32>(table + 8 * index, 4)) index = (index + 1) & mask;
    store<u64>(table + 8 * index, load<u64>(old));
  }
}

/**
 * Looks up each key of `count` rows, which are numbered from `firstNumber`. `firsts` gets, key by key and then row by row, the
 * number of the earlier row that has the key, or 0. A row with no such key adds its own at `end` of the log, unless it has a 1
 * in `skipped`. Returns the log's new end. `hashes` is room for a u32 for each key.
 */
export function claimKeys(
  parts: usize,
  partCount: u32,
  keyCount: u32,
  count: u32,
  firstNumber: u32,
  skipped: usize,
  end: usize,
  table: usize,
  bits: u32,
  hashes: usize,
  firsts: usize,
): usize {
  const partsEnd = parts + partCount * offsetof<Part>();
  claimed = 0;
  for (let row: u32 = 0; row < count; row++) {
    let claims = !skipped || !load<u8>(skipped + row);
    let entry = end;
    let entries: u32 = 0;
    for (let key: u32 = 0, part = parts; key < keyCount; key++) {
      let to = entry + HEADER;
      for (; part < partsEnd && changetype<Part>(part).key === key; part += offsetof<Part>()) {
        if (to) to = putValue(changetype<Part>(part), row, to);
      }
      let first: u32 = 0;
      if (to) {
        store<u32>(to, 0);
        store<u32>(entry, firstNumber + row);
        store<u32>(entry, (key << SIZE_BITS) | (<u32>(to - entry) - HEADER), 4);
        const hash = hashOf(entry);
        const other = load<u32>(slotOf(entry, hash, table, bits), 4);
        if (other) first = load<u32>(other);
        store<u32>(hashes + 4 * entries++, hash);
        entry = after(entry);
      }
      store<u32>(firsts + 4 * (key * count + row), first);
      if (first) claims = false;
    }
    if (!claims) continue;
    for (let at: u32 = 0; at < entries; at++, end = after(end)) insert(end, load<u32>(hashes + 4 * at), table, bits);
    claimed += entries;
  }
  return end;
}
