// From Dremel's levels to Arrow's bitmaps and offsets. A field has a slot, null or not, for each entry that is defined
// as far as the list around the field, and repeats no deeper than that list.
import { Damage } from '../../../ts/wasm/parquet-abi';
import { levelMask } from '../bits';
import { check } from '../host';

/**
 * Reads the `length` slots of a field in a column that has lists, and returns how many are not null. A slot has a value
 * from the level `definition` on. For a field that is itself a list, `offsets` is filled; for others it is 0.
 */
export function readSlots(
  definitions: usize,
  repetitions: usize,
  entries: u32,
  slotDefinition: u32,
  slotRepetition: u32,
  definition: u32,
  length: u32,
  validity: usize,
  offsets: usize,
): u32 {
  memory.fill(validity, 0, (length >> 3) + 4);
  let slots: u32 = 0;
  let values: u32 = 0;
  let elements: u32 = 0;
  let lastWasInList: u32 = 0;
  // Each mask has a bit for each of 16 entries.
  for (let i: u32 = 0; i < entries; i += 16) {
    const left = entries - i;
    const isDeeper = levelMask(repetitions + i * 2, slotRepetition + 1, left);
    const isSlot = levelMask(definitions + i * 2, slotDefinition, left) & ~isDeeper;
    const isValue = levelMask(definitions + i * 2, definition, left) & isSlot;
    check(<u32>popcnt(isSlot) <= length - slots, Damage.LengthsDiffer);

    if (offsets) {
      const isInList = levelMask(definitions + i * 2, definition + 1, left);
      const isWithinElement = levelMask(repetitions + i * 2, slotRepetition + 2, left);
      const continues = isDeeper & ~isWithinElement;
      check(!(continues & ~(isInList & ((isInList << 1) | lastWasInList))), Damage.ListNotBegun);
      lastWasInList = isInList >> 15;
      const isElement = isInList & ~isWithinElement;
      for (let rest = isSlot, to = offsets + slots * 4; rest; rest &= rest - 1, to += 4) {
        store<u32>(to, elements + popcnt(isElement & ((rest & -rest) - 1)));
      }
      elements += popcnt(isElement);
    }

    // The slots' bits are moved together, low bit first:
    //   isSlot    1 0 0 1 1 0 1
    //   isValue   1 0 0 0 1 0 1
    //   bits      1 0 1 1
    let bits: u32 = (1 << popcnt(isSlot)) - 1;
    for (let nulls = isSlot & ~isValue; nulls; nulls &= nulls - 1) bits ^= 1 << popcnt(isSlot & ((nulls & -nulls) - 1));
    const byte = validity + (slots >> 3);
    store<u32>(byte, load<u8>(byte) | (bits << (slots & 7)));
    slots += popcnt(isSlot);
    values += popcnt(isValue);
  }
  check(slots === length, Damage.LengthsDiffer);
  if (offsets) {
    check(!length || load<u32>(offsets) === 0, Damage.ListNotBegun);
    store<u32>(offsets + length * 4, elements);
  }
  return values;
}

/** Moves each value to the next slot whose bit is set, and leaves zeros in the others. */
export function spread(values: usize, width: u32, validity: usize, length: u32, out: usize): void {
  memory.fill(out, 0, length * width);
  if (width === 8) spreadWords<u64>(values, validity, length, out);
  else if (width === 4) spreadWords<u32>(values, validity, length, out);
  else if (width === 2) spreadWords<u16>(values, validity, length, out);
  else {
    for (let slot: u32 = 0; slot < length; slot++) {
      if (!((<u32>load<u8>(validity + (slot >> 3)) >> (slot & 7)) & 1)) continue;
      memory.copy(out + slot * width, values, width);
      values += width;
    }
  }
}

function spreadWords<T>(values: usize, validity: usize, length: u32, out: usize): void {
  for (let first: u32 = 0; first < length; first += 64, out += 64 * sizeof<T>()) {
    let bits = load<u64>(validity + (first >> 3)) & (u64.MAX_VALUE >> <u64>(64 - min<u32>(length - first, 64)));
    for (; bits; bits &= bits - 1, values += sizeof<T>()) store<T>(out + <u32>ctz(bits) * sizeof<T>(), load<T>(values));
  }
}

/** The same for the offsets of byte arrays, where the other slots are empty. */
export function spreadOffsets(offsets: usize, validity: usize, length: u32, out: usize): void {
  store<u32>(out, 0);
  for (let first: u32 = 0; first < length; first += 8, out += 32) {
    let bits = <u32>load<u8>(validity + (first >> 3));
    if (!bits) {
      v128.store(out, v128.load32_splat(offsets), 4);
      v128.store(out, v128.load32_splat(offsets), 20);
      continue;
    }
    for (let at: u32 = 0; at < 32; at += 4, bits >>= 1) {
      offsets += (bits & 1) << 2;
      store<u32>(out + at, load<u32>(offsets), 4);
    }
  }
}
