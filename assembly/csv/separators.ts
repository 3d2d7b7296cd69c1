// Where one cell ends and the next starts. A line break follows the input, and ends every search.
import { CsvRule } from '../../ts/wasm/abi';
import { sameBytes } from '../memory/bytes';
import { Char, isLineBreak, matches } from '../text/ascii';
import { dialect, hasRule } from './dialect';

export const CRLF = Char.Return | (Char.LineFeed << 8);

export function pastLineBreak(at: usize): usize {
  return at + 1 + usize(load<u16>(at) === CRLF);
}

/** The next line break, or byte that `separators` has 16 times. */
// @inline
export function findDelimiter(at: usize, separators: v128): usize {
  while (true) {
    const block = v128.load(at);
    const breaks = v128.or(matches(block, Char.LineFeed), matches(block, Char.Return));
    const found = i8x16.bitmask(v128.or(i8x16.eq(block, separators), breaks));
    if (found) return at + ctz(found);
    at += 16;
  }
}

// @inline
export function isBlank(byte: i32): bool {
  return byte === Char.Space || byte === Char.Tab;
}

export function pastBlanks(at: usize): usize {
  while (isBlank(load<u8>(at))) at++;
  return at;
}

/** Whether a separator or a line break starts at `at`. */
// @inline
export function endsCell(at: usize): bool {
  const byte = load<u8>(at);
  if (isLineBreak(byte)) return true;
  if (hasRule(CsvRule.Aligned)) return isGap(at);
  return (
    <i32>byte === dialect.separator &&
    (dialect.separatorLength === 1 || sameBytes(at, dialect.separatorText, dialect.separatorLength))
  );
}

/** Between aligned columns: a tab, enough spaces, or those that end the line. */
function isGap(at: usize): bool {
  if (load<u8>(at) !== Char.Space) return load<u8>(at) === Char.Tab;
  return dialect.separatorLength === 1 || isBlank(load<u8>(at, 1)) || isLineBreak(load<u8>(at, 1));
}

/** The next separator or line break. */
export function findCellEnd(at: usize): usize {
  if (hasRule(CsvRule.Aligned)) {
    while (!endsCell(at)) at++;
    return at;
  }
  const separators = i8x16.splat(<i8>dialect.separator);
  at = findDelimiter(at, separators);
  while (dialect.separatorLength > 1 && !endsCell(at)) at = findDelimiter(at + 1, separators);
  return at;
}

/** Passes over padding. A space that starts a separator is none. */
// @inline
export function pastSpaces(at: usize): usize {
  while (load<u8>(at) === Char.Space && !endsCell(at)) at++;
  return at;
}

/** The same for spaces and tabs. Some banks put a tab after each closing quote, so that Excel keeps the cell as text. */
// @inline
export function pastPadding(at: usize): usize {
  while (isBlank(load<u8>(at)) && !endsCell(at)) at++;
  return at;
}
