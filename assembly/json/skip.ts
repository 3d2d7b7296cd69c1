// Checks JSON that no lane wants.
import { Fault } from '../../ts/wasm/abi';
import { borrow } from '../memory/arena';
import { maxDepth } from '../settings';
import { Char, FALS, isDigit, lowered, NULL, TRUE } from '../text/ascii';
import { fail, skipSpace, spanLines } from './cursor';
import { skipString } from './strings';

/** Checks one value outside any record. */
export function skipJson(at: usize, overLines: bool): usize {
  spanLines(overLines);
  return skipValue(at, 0);
}

export function skipValue(at: usize, depth: u32): usize {
  const byte = <i32>load<u8>(at);
  if (byte === Char.Quote) return skipString(at);
  if (byte === Char.Minus || isDigit(byte)) return skipNumber(at);
  const word = load<u32>(at);
  if (word === NULL || word === TRUE) return at + 4;
  if (word === FALS && load<u8>(at, 4) === Char.E) return at + 5;
  if (byte !== Char.OpenBrace && byte !== Char.OpenBracket) return fail(Fault.ExpectedValue, at);
  if (depth >= maxDepth) return fail(Fault.TooDeep, at);

  // In ASCII, each closing bracket is two after its opening one.
  const closer = byte + 2;
  at = skipSpace(at + 1);
  let count: u32 = 0;
  for (; load<u8>(at) !== closer; count++) {
    if (count) {
      if (load<u8>(at) !== Char.Comma) return fail(Fault.ExpectedComma, at);
      at = skipSpace(at + 1);
    }
    if (byte === Char.OpenBrace) {
      at = load<u8>(at) === Char.Quote ? skipString(at) : fail(Fault.ExpectedKey, at);
      if (at) at = skipColon(at);
    }
    if (at) at = skipValue(at, depth + 1);
    if (!at) return 0;
    at = skipSpace(at);
  }
  members = count;
  return at + 1;
}

/** How many members the last array or object that was skipped has. */
export let members: u32 = 0;

/** From the end of a key to the start of its value. */
// @inline
export function skipColon(at: usize): usize {
  at = skipSpace(at);
  return load<u8>(at) === Char.Colon ? skipSpace(at + 1) : fail(Fault.ExpectedColon, at);
}

function skipDigits(at: usize): usize {
  if (!isDigit(load<u8>(at))) return 0;
  while (isDigit(load<u8>(at))) at++;
  return at;
}

function skipNumber(start: usize): usize {
  const first = start + usize(load<u8>(start) === Char.Minus);
  let at = skipDigits(first);
  if (at > first + 1 && load<u8>(first) === Char.Zero) at = 0;
  if (at && load<u8>(at) === Char.Dot) at = skipDigits(at + 1);
  if (at && lowered(at) === Char.E) {
    const sign = load<u8>(at, 1);
    at = skipDigits(at + 1 + usize(sign === Char.Minus || sign === Char.Plus));
  }
  return at ? at : fail(Fault.BadNumber, start);
}

/** The length of what `compacted` last returned. */
export let compactedLength: u32 = 0;

/** A copy of well-formed JSON without the space between its tokens. */
export function compacted(at: usize, end: usize): usize {
  const copy = borrow(<u32>(end - at));
  let out = copy;
  while (at < end) {
    const length = load<u8>(at) === Char.Quote ? skipString(at) - at : 1;
    if (<i32>load<u8>(at) > Char.Space) {
      memory.copy(out, at, length);
      out += length;
    }
    at += length;
  }
  compactedLength = <u32>(out - copy);
  return copy;
}
