// Reads the parts of a date or time. A part that is not there spoils the whole reading, which is checked once at the end.
import { Fault } from '../../ts/wasm/abi';
import { Char, isDigit } from './ascii';
import { HOUR, MINUTE, SECOND } from './calendar';

export let at: usize = 0;
let end: usize = 0;
let fault = Fault.None;

export function begin(text: usize, textEnd: usize): void {
  at = text;
  end = textEnd;
  fault = Fault.None;
}

export function finish(): Fault {
  return at === end ? fault : Fault.Unreadable;
}

export function expect(holds: bool): void {
  if (!holds) fault = Fault.Unreadable;
}

/** The next byte, or -1 at the end. */
// @inline
export function peek(): i32 {
  return at < end ? load<u8>(at) : -1;
}

// @inline
export function take(byte: i32): bool {
  const found = peek() === byte;
  at += usize(found);
  return found;
}

/** Takes a lower-case letter in either case. */
export function takeLetter(letter: i32): bool {
  return take(letter) || take(letter - 0x20);
}

export function readDigits(fewest: u32, most: u32): i64 {
  const start = at;
  let value: i64 = 0;
  while (at - start < most && isDigit(peek())) value = 10 * value + (load<u8>(at++) - Char.Zero);
  expect(at - start >= fewest);
  return value;
}

export function readBounded(fewest: u32, highest: i64): i64 {
  const value = readDigits(fewest, 2);
  expect(value <= highest);
  return value;
}

/** The digits after a second's point, in microseconds. Finer ones must be zero. */
export function readFraction(): i64 {
  const start = at;
  let micros = readDigits(1, 6);
  for (let places = at - start; places < 6; places++) micros *= 10;
  while (isDigit(peek())) {
    if (load<u8>(at++) !== Char.Zero && fault === Fault.None) fault = Fault.TooFine;
  }
  return micros;
}

/** `Z`, `UTC`, or a sign with hours and perhaps minutes and seconds; in microseconds east of UTC. */
export function readOffset(): i64 {
  if (takeLetter(Char.Z)) return 0;
  if (takeLetter(Char.U)) {
    expect(takeLetter(Char.T) && takeLetter(Char.C));
    return 0;
  }
  const west = take(Char.Minus);
  expect(west || take(Char.Plus));
  let offset = HOUR * readBounded(2, 23);
  if (take(Char.Colon) || isDigit(peek())) offset += MINUTE * readBounded(2, 59);
  if (take(Char.Colon)) offset += SECOND * readBounded(2, 59);
  return west ? -offset : offset;
}

export function seek(position: usize): void {
  at = position;
}
