/** Sixteen tables of 256, so that the loop takes 16 bytes a step. Table `k` is a byte followed by `k` zero bytes. */
const TABLES: usize = memory.data(16 * 1024, 16);

function fillTables(): void {
  for (let i: u32 = 0; i < 16 * 256; i++) {
    let crc = i < 256 ? i : load<u32>(TABLES + (i - 256) * 4);
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    store<u32>(TABLES + i * 4, crc);
  }
}

/** What a word adds to the CRC when `later` bytes follow it in the step. */
// @inline
function fold(word: u32, later: u32): u32 {
  const tables = TABLES + later * 1024;
  const low = load<u32>(tables + 3072 + ((word & 255) << 2)) ^ load<u32>(tables + 2048 + ((word >> 6) & 1020));
  return low ^ (load<u32>(tables + 1024 + ((word >> 14) & 1020)) ^ load<u32>(tables + ((word >> 24) << 2)));
}

function update(crc: u32, at: usize, size: u32): u32 {
  for (; size >= 16; size -= 16, at += 16) {
    crc =
      fold(load<u32>(at, 12), 0) ^
      fold(load<u32>(at, 8), 4) ^
      fold(load<u32>(at, 4), 8) ^
      fold(load<u32>(at) ^ crc, 12);
  }
  for (; size; size--, at++) crc = load<u32>(TABLES + (((crc ^ load<u8>(at)) & 255) << 2)) ^ (crc >> 8);
  return crc;
}

// The CRC's polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so also its 128th power, which is the same with
// vectors in place of bits. So the CRC stays the same if a vector is cleared, and xored into those that lie 145, 183, 211
// and 300 further on. That leaves the tables only the last 300.
const TAIL_SIZE: u32 = 300 * 16;
const TAIL: usize = memory.data(TAIL_SIZE, 16);
/** The latest vectors, as they were when they were cleared. */
const RING_SIZE: u32 = 512 * 16;
const RING: usize = memory.data(RING_SIZE, 16);

// @inline
function inRing(position: u32): usize {
  return position & (RING_SIZE - 1);
}

/** The vector at `position`, with those that were xored into it. */
// @inline
function folded(start: usize, position: u32): v128 {
  const near = v128.xor(v128.load(inRing(position - 145 * 16), RING), v128.load(inRing(position - 183 * 16), RING));
  const far = v128.xor(v128.load(inRing(position - 211 * 16), RING), v128.load(inRing(position - TAIL_SIZE), RING));
  return v128.xor(v128.xor(near, far), v128.load(start + position));
}

/** The CRC-32 of gzip, as the signed number that a page header holds. */
export function crc32(at: usize, size: u32): i32 {
  if (!load<u32>(TABLES, 4)) fillTables();
  if (size < 2 * TAIL_SIZE) return ~update(0xffffffff, at, size);
  memory.fill(RING, 0, RING_SIZE);
  // The CRC starts as all ones, which is the same as inverting the first four bytes.
  store<u32>(inRing(0 - TAIL_SIZE), 0xffffffff, RING);
  const tail = (size & ~15) - TAIL_SIZE;
  for (let position: u32 = 0; position < tail; position += 16) v128.store(inRing(position), folded(at, position), RING);
  for (let done: u32 = 0; done < TAIL_SIZE; done += 16) {
    v128.store(done, folded(at, tail + done), TAIL);
    v128.store(inRing(tail + done), i32x4.splat(0), RING);
  }
  return ~update(update(0, TAIL, TAIL_SIZE), at + (size & ~15), size & 15);
}
