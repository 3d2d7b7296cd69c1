// Finite State Entropy, RFC 8878 section 4.1. A table of `2 ** log` states gives each symbol a share of them. A state says
// its symbol, and how many bits to read to find the next state.
import { bitsFrom, lowBits, need } from './stream';

/** The bytes of a state. It also holds what its symbol stands for: a base, and how many extra bits are added to that. */
export enum State {
  Base = 0,
  ExtraMask = 4,
  /** The address of the lowest state that can follow. */
  Next = 8,
  NextMask = 12,
  NextBits = 14,
  ExtraBits = 15,
  Size = 16,
}

const MAX_LOG = 9;
/** An i16 for each symbol: its number of states, or -1 for a symbol that is rarer than one state would say. */
const SHARES: usize = memory.data(2 * 64, 16);
const SYMBOLS: usize = memory.data(1 << MAX_LOG, 16);

/** Two u32 for each symbol: its base and its extra bits. Symbol `n` has `n` extra bits, and the base `2 ** n`. */
export const POWERS: usize = memory.data(8 * 32, 16);

/** Fills `meanings`. Each symbol's numbers follow those of the one before. Where `extraBits` is 0, symbol `n` has `n`. */
export function describeSymbols(extraBits: usize, symbolCount: i32, base: u32, meanings: usize): void {
  for (let symbol = 0; symbol < symbolCount; symbol++) {
    const bits = extraBits ? <i32>load<u8>(extraBits + symbol) : symbol;
    store<u32>(meanings + 8 * symbol, base);
    store<u32>(meanings + 8 * symbol, bits, 4);
    base += 1 << bits;
  }
}

/** The `log` of the table that was built last. */
export let tableLog: i32 = 0;

/**
 * Builds the table that the bytes at `at` describe, and returns their end. `meanings` is what `describeSymbols` made of
 * `symbolCount` symbols.
 */
export function readTable(at: usize, end: usize, maxLog: i32, symbolCount: i32, meanings: usize, table: usize): usize {
  const size = <i32>(end - at) * 8;
  need(size > 0);
  const log = 5 + (<i32>load<u8>(at) & 15);
  need(log <= maxLog);
  let position = 4;
  let symbol = 0;
  for (let left = 1 << log; left > 0; ) {
    need(symbol < symbolCount);
    // The share plus one is at most `left + 1`. The smallest values take a bit less than the others.
    const width = 32 - clz(left + 1);
    const shortValues = (1 << width) - 2 - left;
    const bits = bitsFrom(at, position);
    let value = <i32>lowBits(bits, width - 1);
    position += width - 1;
    if (value >= shortValues) {
      position++;
      if ((bits >> (width - 1)) & 1) value += (1 << (width - 1)) - shortValues;
    }
    store<i16>(SHARES + 2 * symbol++, value - 1);
    left -= abs(value - 1);
    // A share of zero is followed by how many more there are, two bits at a time.
    for (let zeros = value === 1 ? 3 : 0; zeros === 3; position += 2) {
      zeros = lowBits(bitsFrom(at, position), 2);
      need(symbol + zeros < symbolCount);
      store<u64>(SHARES + 2 * symbol, 0);
      symbol += zeros;
    }
    need(position <= size);
  }
  buildTable(symbol, log, meanings, table);
  return at + ((position + 7) >> 3);
}

/** Builds a table from shares that are known, a signed byte each. */
export function fixedTable(shares: usize, symbolCount: i32, log: i32, meanings: usize, table: usize): void {
  for (let symbol = 0; symbol < symbolCount; symbol++) store<i16>(SHARES + 2 * symbol, load<i8>(shares + symbol));
  buildTable(symbolCount, log, meanings, table);
}

/** A table of one state, which takes no bits. */
export function constantTable(symbol: i32, meanings: usize, table: usize): void {
  storeState(table, symbol, meanings, table, 0);
  tableLog = 0;
}

function buildTable(symbolCount: i32, log: i32, meanings: usize, table: usize): void {
  const size = 1 << log;
  // The rarest symbols take the last states, and the others are scattered over the rest.
  let rest = size;
  for (let symbol = 0; symbol < symbolCount; symbol++) {
    if (load<i16>(SHARES + 2 * symbol) < 0) store<u8>(SYMBOLS + --rest, symbol);
  }
  const step = (size >> 1) + (size >> 3) + 3;
  for (let symbol = 0, state = 0; symbol < symbolCount; symbol++) {
    const share = <i32>load<i16>(SHARES + 2 * symbol);
    for (let i = 0; i < share; i++) {
      store<u8>(SYMBOLS + state, symbol);
      do state = (state + step) & (size - 1);
      while (state >= rest);
    }
    store<i16>(SHARES + 2 * symbol, abs(share));
  }
  // A symbol's states are numbered from its share up. Each number is doubled until it reaches the size of the table.
  for (let state = 0; state < size; state++) {
    const symbol = <i32>load<u8>(SYMBOLS + state);
    const number = <i32>load<i16>(SHARES + 2 * symbol);
    store<i16>(SHARES + 2 * symbol, number + 1);
    const bits = log - 31 + clz(number);
    storeState(table + state * State.Size, symbol, meanings, table + ((number << bits) - size) * State.Size, bits);
  }
  tableLog = log;
}

// @inline
function storeState(state: usize, symbol: i32, meanings: usize, next: usize, nextBits: i32): void {
  const extraBits = load<i32>(meanings + 8 * symbol, 4);
  store<u32>(state, load<u32>(meanings + 8 * symbol), State.Base);
  store<u32>(state, (1 << extraBits) - 1, State.ExtraMask);
  store<u32>(state, next, State.Next);
  store<u32>(state, ((1 << nextBits) - 1) | (nextBits << 16) | (extraBits << 24), State.NextMask);
}

/** The state that follows, given bits that start with those it takes. */
// @inline
export function nextState(state: usize, bits: u64): usize {
  return load<u32>(state, State.Next) + ((<u32>bits & <u32>load<u16>(state, State.NextMask)) << 4);
}
