import { sameBytes } from '../memory/bytes';

/** Each mark is a byte, or -1 for none. */
export let separator = 0;
export let quote = 0;
export let escaper = 0;
export let comment = 0;
export let skipEmptyRows = true;
/** The cells that mean null: each a u32 length and its bytes, and after the last a length of 0. Or no list at all. */
export let nullValues: usize = 0;

export function useDialect(sep: i32, quoteMark: i32, escapeMark: i32, commentMark: i32, skipsEmptyRows: bool): void {
  separator = sep;
  quote = quoteMark;
  escaper = escapeMark;
  comment = commentMark;
  skipEmptyRows = skipsEmptyRows;
}

export function useNullValues(values: usize): void {
  nullValues = values;
}

export function isNullValue(cell: usize, length: u32): bool {
  for (let at = nullValues; load<u32>(at); at += 4 + load<u32>(at)) {
    if (load<u32>(at) === length && sameBytes(at + 4, cell, length)) return true;
  }
  return false;
}
