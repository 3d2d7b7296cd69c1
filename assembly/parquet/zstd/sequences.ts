// The sequences of a block, RFC 8878 sections 3.1.1.3.2 and 3.1.1.4. Each takes some of the literals, and then copies earlier
// output. Its three numbers have a table of states each.
import { repeat } from '../bits';
import { constantTable, describeSymbols, fixedTable, nextState, POWERS, readTable, State, tableLog } from './fse';
import { literalsEnd, literalsStart } from './literals';
import { bitsFrom, lowBits, need, topOf } from './stream';

enum Mode {
  Predefined,
  Constant,
  Described,
  AsBefore,
}

const LITERAL_SYMBOLS = 36;
const MATCH_SYMBOLS = 53;
const OFFSET_SYMBOLS = 32;
const LITERAL_BITS: usize = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const MATCH_BITS: usize = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3,
  3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
// The predefined tables: the `log`, the number of symbols, and their shares.
const LITERAL_SHARES: usize = memory.data<i8>([
  6, 36, 4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);
const MATCH_SHARES: usize = memory.data<i8>([
  6, 53, 1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);
const OFFSET_SHARES: usize = memory.data<i8>([
  5, 29, 1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);
const LITERAL_MEANINGS: usize = memory.data(8 * LITERAL_SYMBOLS, 16);
const MATCH_MEANINGS: usize = memory.data(8 * MATCH_SYMBOLS, 16);

/** Each table follows its `log`, which is -1 until the frame has had such a table. */
const LITERAL_TABLE: usize = memory.data(16 + (16 << 9), 16);
const MATCH_TABLE: usize = memory.data(16 + (16 << 9), 16);
const OFFSET_TABLE: usize = memory.data(16 + (16 << 8), 16);

/** Sequences are decoded this many at a time and then carried out, since one loop for both would run out of registers. */
const BATCH: u32 = 128;
/** Four u32 each: the number of literals, the match's length, its offset as it was coded, and the bits of the next states. */
const SEQUENCES: usize = memory.data(16 * BATCH, 16);

let literalState: usize = 0;
let matchState: usize = 0;
let offsetState: usize = 0;
/** The three offsets that were used last, the latest first. */
const RECENT: usize = memory.data(16, 16);
let nextLiteral: usize = 0;

export function beginFrame(): void {
  if (!load<u32>(POWERS)) {
    describeSymbols(0, OFFSET_SYMBOLS, 1, POWERS);
    describeSymbols(LITERAL_BITS, LITERAL_SYMBOLS, 0, LITERAL_MEANINGS);
    describeSymbols(MATCH_BITS, MATCH_SYMBOLS, 3, MATCH_MEANINGS);
  }
  store<i32>(LITERAL_TABLE, -1);
  store<i32>(MATCH_TABLE, -1);
  store<i32>(OFFSET_TABLE, -1);
  v128.store(RECENT, i32x4(1, 4, 8, 0));
}

/** Carries out the section from `at` to `end` at `to`, and returns where its output ends. The frame's starts at `out`. */
export function expandSequences(at: usize, end: usize, out: usize, to: usize, outEnd: usize): usize {
  let count = <u32>load<u8>(at++);
  if (count === 255) {
    count = <u32>load<u16>(at) + 0x7f00;
    at += 2;
  } else if (count >= 128) count = ((count - 128) << 8) + load<u8>(at++);
  need(count ? at < end : at === end);
  nextLiteral = literalsStart;

  if (count) {
    const modes = <i32>load<u8>(at++);
    need(!(modes & 3));
    at = chooseTable(modes >> 6, at, end, 9, LITERAL_SYMBOLS, LITERAL_SHARES, LITERAL_MEANINGS, LITERAL_TABLE);
    at = chooseTable((modes >> 4) & 3, at, end, 8, OFFSET_SYMBOLS, OFFSET_SHARES, POWERS, OFFSET_TABLE);
    at = chooseTable((modes >> 2) & 3, at, end, 9, MATCH_SYMBOLS, MATCH_SHARES, MATCH_MEANINGS, MATCH_TABLE);
    let position = topOf(at, at, end) - load<i32>(LITERAL_TABLE);
    literalState = firstState(LITERAL_TABLE, at, position);
    position -= load<i32>(OFFSET_TABLE);
    offsetState = firstState(OFFSET_TABLE, at, position);
    position -= load<i32>(MATCH_TABLE);
    matchState = firstState(MATCH_TABLE, at, position);
    while (count) {
      const batch = min(count, BATCH);
      count -= batch;
      position = decodeBatch(at, position, SEQUENCES + 16 * batch);
      // The last sequence of a block has no bits for next states.
      need(count ? position >= 0 : position + load<u8>(SEQUENCES + 16 * batch - 4) === 0);
      to = expandBatch(SEQUENCES + 16 * batch, out, to, outEnd);
    }
  }
  const rest = literalsEnd - nextLiteral;
  need(rest <= outEnd - to);
  memory.copy(to, nextLiteral, rest);
  return to + rest;
}

function chooseTable(
  mode: Mode,
  at: usize,
  end: usize,
  maxLog: i32,
  symbolCount: i32,
  shares: usize,
  meanings: usize,
  table: usize,
): usize {
  if (mode === Mode.AsBefore) {
    need(load<i32>(table) >= 0);
    return at;
  }
  if (mode === Mode.Predefined) fixedTable(shares + 2, load<u8>(shares, 1), load<u8>(shares), meanings, table + 16);
  else if (mode === Mode.Described) at = readTable(at, end, maxLog, symbolCount, meanings, table + 16);
  else {
    need(at < end && <i32>load<u8>(at) < symbolCount);
    constantTable(load<u8>(at++), meanings, table + 16);
  }
  store<i32>(table, tableLog);
  return at;
}

// @inline
function firstState(table: usize, base: usize, position: i32): usize {
  return table + 16 + lowBits(bitsFrom(base, position), load<i32>(table)) * State.Size;
}

// @inline
function numberOf(state: usize, bits: u64): u32 {
  return load<u32>(state, State.Base) + (<u32>bits & load<u32>(state, State.ExtraMask));
}

// @inline
function widthsOf(state: usize): i32 {
  return load<u16>(state, State.NextBits);
}

// @inline
function extraBitsOf(state: usize): u64 {
  return load<u8>(state, State.ExtraBits);
}

/**
 * Fills `SEQUENCES` up to `end`, and returns the new position. The states say how many bits a sequence has, so all of them
 * are loaded at once, and taken from the low end:
 *   offset's state | match's state | literals' state | literals' extra | match's extra | offset's extra
 */
function decodeBatch(base: usize, position: i32, end: usize): i32 {
  let literal = literalState;
  let match = matchState;
  let offset = offsetState;
  for (let to = SEQUENCES; to < end; to += 16) {
    // This load does not wait for the states.
    let bits = bitsFrom(base, position - 56);
    // The bits of the states are summed in the low byte, and the extra bits in the high one.
    const widths = widthsOf(literal) + widthsOf(match) + widthsOf(offset);
    store<u32>(to, widths, 12);
    const width = (widths & 255) + (widths >> 8);
    position -= width;
    if (width <= 56) {
      bits >>= <u64>(56 - width);
      let extra = bits >> <u64>widths;
      store<u32>(to, numberOf(literal, extra));
      extra >>= extraBitsOf(literal);
      store<u32>(to, numberOf(match, extra), 4);
      store<u32>(to, numberOf(offset, extra >> extraBitsOf(match)), 8);
    } else {
      bits = bitsFrom(base, position);
      const extra = bitsFrom(base, position + (widths & 255));
      store<u32>(to, numberOf(literal, extra));
      store<u32>(to, numberOf(match, extra >> extraBitsOf(literal)), 4);
      store<u32>(to, numberOf(offset, bitsFrom(base, position + width - <i32>extraBitsOf(offset))), 8);
    }
    const matchBits = bits >> <u64>load<u8>(offset, State.NextBits);
    offset = nextState(offset, bits);
    literal = nextState(literal, matchBits >> <u64>load<u8>(match, State.NextBits));
    match = nextState(match, matchBits);
  }
  literalState = literal;
  matchState = match;
  offsetState = offset;
  return position;
}

function expandBatch(end: usize, out: usize, to: usize, outEnd: usize): usize {
  let literal = nextLiteral;
  let literalCount: u32 = 0;
  let matchLength: u32 = 0;
  for (let at = SEQUENCES; at < end; at += 16) {
    literalCount += load<u32>(at);
    matchLength += load<u32>(at, 4);
  }
  need(literalCount <= literalsEnd - literal && literalCount + matchLength <= outEnd - to);

  for (let at = SEQUENCES; at < end; at += 16) {
    const count = load<u32>(at);
    v128.store(to, v128.load(literal));
    if (count > 16) for (let done: u32 = 16; done < count; done += 16) v128.store(to + done, v128.load(literal + done));
    literal += count;
    to += count;

    const offset = resolveOffset(load<u32>(at, 8), count);
    need(offset - 1 < to - out);
    const length = load<u32>(at, 4);
    repeat(to, offset, length);
    to += length;
  }
  nextLiteral = literal;
  return to;
}

/**
 * A number above 3 is an offset plus 3. The others name a recent offset, or with no literals the next one after that, where
 * the fourth is the latest less one. The offset then moves to the front.
 */
// @inline
function resolveOffset(number: u32, literalCount: u32): u32 {
  const first = load<u32>(RECENT);
  const second = load<u32>(RECENT, 4);
  if (number > 3) {
    store<u32>(RECENT, number - 3);
    store<u32>(RECENT, first, 4);
    store<u32>(RECENT, second, 8);
    return number - 3;
  }
  const index = number - <u32>(literalCount !== 0);
  const third = load<u32>(RECENT, 8);
  const offset = select<u32>(
    select<u32>(first - 1, third, index & 1),
    select<u32>(second, first, index & 1),
    index & 2,
  );
  store<u32>(RECENT, offset);
  store<u32>(RECENT, select<u32>(first, second, index), 4);
  store<u32>(RECENT, select<u32>(second, third, index & 2), 8);
  return offset;
}
