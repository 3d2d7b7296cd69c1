// The literals of a block, RFC 8878 sections 3.1.1.3.1 and 4.2: as they are, one byte repeated, or in Huffman's code.
import { ZstdLayout } from '../../../ts/wasm/parquet-abi';
import { nextState, POWERS, readTable, State, tableLog } from './fse';
import { bitsFrom, lowBits, need, topOf } from './stream';

enum Form {
  Raw,
  Repeated,
  Coded,
  CodedAsBefore,
}

const MAX_CODE_BITS = 11;
/** For any 11 bits, the length and the symbol of the code that they start with. */
const LENGTHS: usize = memory.data(1 << MAX_CODE_BITS, 16);
const SYMBOLS: usize = memory.data(1 << MAX_CODE_BITS, 16);
/** A byte for each symbol. A weight of `w` gives it `2 ** (w - 1)` shares of the codes, and 0 gives it none. */
const WEIGHTS: usize = memory.data(256 + 16, 16);
/** For each weight, the first code of its next symbol. */
const STARTS: usize = memory.data(4 * 16, 16);
const MAX_WEIGHT_LOG = 6;
const WEIGHT_STATES: usize = memory.data(16 << MAX_WEIGHT_LOG, 16);

let hasCodes = false;
export let literalsStart: usize = 0;
export let literalsEnd: usize = 0;

export function forgetCodes(): void {
  hasCodes = false;
}

/** Reads the section at `at`, and returns its end. Literals that are not there as they are go to `scratch`. */
export function readLiterals(at: usize, end: usize, scratch: usize): usize {
  const header = load<u64>(at);
  const form = <i32>header & 3;
  const format = (<i32>header >> 2) & 3;
  let count: u32;
  let size: u32;
  if (form < Form.Coded) {
    count = format & 1 ? lowBits(header >> 4, format === 1 ? 12 : 20) : lowBits(header >> 3, 5);
    size = form === Form.Raw ? count : 1;
    at += format & 1 ? (format === 1 ? 2 : 3) : 1;
  } else {
    const width = 6 + 4 * max(format, 1);
    count = lowBits(header >> 4, width);
    size = lowBits(header >> (4 + width), width);
    at += 2 + max(format, 1);
  }
  need(at <= end && size <= end - at && count <= <u32>ZstdLayout.MaxBlock);
  end = at + size;
  literalsStart = form === Form.Raw ? at : scratch;
  literalsEnd = literalsStart + count;
  if (form === Form.Repeated) memory.fill(scratch, load<u8>(at), count);
  if (form < Form.Coded) return end;

  if (form === Form.Coded) at = readCodes(at, end);
  need(hasCodes);
  if (format) decodeStreams(at, end, scratch, count);
  else finishStream(at, topOf(at, at, end), 0, scratch, scratch + count);
  return end;
}

function readCodes(at: usize, end: usize): usize {
  need(at < end);
  const header = <i32>load<u8>(at++);
  const size = header < 128 ? header : (header - 126) >> 1;
  need(<usize>size <= end - at);
  let count = header - 127;
  if (header < 128) count = decodeWeights(at, at + size);
  else for (let i = 0; i < count; i++) store<u8>(WEIGHTS + i, (<i32>load<u8>(at + (i >> 1)) >> (i & 1 ? 0 : 4)) & 15);
  buildCodes(count);
  return at + size;
}

/** Two states take turns, until one would need more bits than are left. Returns how many weights there are. */
function decodeWeights(at: usize, end: usize): i32 {
  at = readTable(at, end, MAX_WEIGHT_LOG, MAX_CODE_BITS + 2, POWERS, WEIGHT_STATES);
  let position = topOf(at, at, end) - 2 * tableLog;
  need(position >= 0);
  let state = WEIGHT_STATES + lowBits(bitsFrom(at, position + tableLog), tableLog) * State.Size;
  let other = WEIGHT_STATES + lowBits(bitsFrom(at, position), tableLog) * State.Size;
  let count = 0;
  while (position >= 0) {
    need(count < 254);
    store<u8>(WEIGHTS + count++, load<u8>(state, State.ExtraBits));
    position -= load<u8>(state, State.NextBits);
    const next = nextState(state, bitsFrom(at, position));
    state = other;
    other = next;
  }
  store<u8>(WEIGHTS + count, load<u8>(state, State.ExtraBits));
  return count + 1;
}

function buildCodes(count: i32): void {
  memory.fill(STARTS, 0, 4 * 16);
  let total = 0;
  for (let symbol = 0; symbol < count; symbol++) total += (1 << (<i32>load<u8>(WEIGHTS + symbol))) >> 1;
  // The last weight is left out. It brings the shares to a power of two.
  const longest = 32 - clz(total);
  const rest = (1 << longest) - total;
  need(total > 0 && longest <= MAX_CODE_BITS && popcnt(rest) === 1);
  store<u8>(WEIGHTS + count++, 32 - clz(rest));

  // The longest codes come first, and those of one length are in the order of their symbols.
  const scale = MAX_CODE_BITS - longest - 1;
  for (let symbol = 0; symbol < count; symbol++) {
    const weight = <i32>load<u8>(WEIGHTS + symbol);
    store<u32>(STARTS + 4 * weight, load<u32>(STARTS + 4 * weight) + (1 << (weight + scale)));
  }
  // Some code is as long as the longest.
  need(load<u32>(STARTS, 4) !== 0);
  for (let weight = 1, start: u32 = 0; weight <= longest; weight++) {
    const size = load<u32>(STARTS + 4 * weight);
    store<u32>(STARTS + 4 * weight, start);
    start += size;
  }
  for (let symbol = 0; symbol < count; symbol++) {
    const weight = <i32>load<u8>(WEIGHTS + symbol);
    if (!weight) continue;
    const length = longest + 1 - weight;
    let at = <usize>load<u32>(STARTS + 4 * weight);
    const end = at + (1 << (weight + scale));
    store<u32>(STARTS + 4 * weight, end);
    for (; end - at >= 16; at += 16) {
      v128.store(at, i8x16.splat(<i8>length), LENGTHS);
      v128.store(at, i8x16.splat(<i8>symbol), SYMBOLS);
    }
    for (; at < end; at++) {
      store<u8>(at, length, LENGTHS);
      store<u8>(at, symbol, SYMBOLS);
    }
  }
  hasCodes = true;
}

/** Four streams follow the sizes of the first three. Each holds a quarter, and they are decoded side by side. */
function decodeStreams(at: usize, end: usize, out: usize, count: u32): void {
  const quarter = (count + 3) >> 2;
  const base = at + 6;
  const second = base + load<u16>(at);
  const third = second + load<u16>(at, 2);
  const fourth = third + load<u16>(at, 4);
  need(end - at >= 10 && fourth < end && quarter * 3 <= count);
  let a = topOf(base, base, second);
  let b = topOf(base, second, third);
  let c = topOf(base, third, fourth);
  let d = topOf(base, fourth, end);
  let to = out;
  for (const last = out + count - 3 * quarter; to + 5 <= last && (a | b | c | d) >= 0; to += 5) {
    a = decodeFive(base, a, to);
    b = decodeFive(base, b, to + quarter);
    c = decodeFive(base, c, to + 2 * quarter);
    d = decodeFive(base, d, to + 3 * quarter);
  }
  finishStream(base, a, 0, to, out + quarter);
  finishStream(base, b, <i32>(second - base) * 8, to + quarter, out + 2 * quarter);
  finishStream(base, c, <i32>(third - base) * 8, to + 2 * quarter, out + 3 * quarter);
  finishStream(base, d, <i32>(fourth - base) * 8, to + 3 * quarter, out + count);
}

/** The 56 bits below `position`, at the top of a word. */
// @inline
function bitsBelow(base: usize, position: i32): u64 {
  return bitsFrom(base, position - 56) << 8;
}

// @inline
function symbolOf(bits: u64): u8 {
  return load<u8>(<usize>(bits >> (64 - MAX_CODE_BITS)), SYMBOLS);
}

// @inline
function lengthOf(bits: u64): u64 {
  return load<u8>(<usize>(bits >> (64 - MAX_CODE_BITS)), LENGTHS);
}

/** Returns the new position. A bit that is set below the others moves up with them, and so counts those that were taken. */
// @inline
function decodeFive(base: usize, position: i32, to: usize): i32 {
  let bits = bitsBelow(base, position) | 1;
  store<u8>(to, symbolOf(bits));
  bits <<= lengthOf(bits);
  store<u8>(to, symbolOf(bits), 1);
  bits <<= lengthOf(bits);
  store<u8>(to, symbolOf(bits), 2);
  bits <<= lengthOf(bits);
  store<u8>(to, symbolOf(bits), 3);
  bits <<= lengthOf(bits);
  store<u8>(to, symbolOf(bits), 4);
  return position - <i32>ctz(bits << lengthOf(bits));
}

/** Decodes up to `end`, which must use up the stream exactly: down to the position `bottom`. */
function finishStream(base: usize, position: i32, bottom: i32, to: usize, end: usize): void {
  for (; to < end && position >= bottom; to++) {
    const bits = bitsBelow(base, position);
    store<u8>(to, symbolOf(bits));
    position -= <i32>lengthOf(bits);
  }
  need(position === bottom);
}
