// JSON's strings, and the joining of cells into objects and arrays.
import { bitAt } from '../memory/bit-at';
import { copyBytes } from '../memory/bytes';
import { appendCell, CELL, lengthOf, QUOTE, reserveToJoin, setCell, startOf, twoCellsOf } from './cells';
import { appendQuoted, find, Sought } from './escape';
import { reserve, setTop, top } from './heap';

const COMMA: u8 = 0x2c;
const COLON: u8 = 0x3a;
const OPEN_ARRAY: u8 = 0x5b;
const OPEN_OBJECT: u8 = 0x7b;

function printEscaped(cell: usize, start: usize, end: usize): void {
  const out = top;
  setTop(appendQuoted(out, start, end, Sought.JsonEscapes));
  setCell(cell, out, top - out);
}

/** Puts quotes around the strings from `row` on that end by `next`, and returns the row of the first that does not. */
function printPlain(cells: usize, row: u32, count: u32, offsets: usize, bytes: usize, next: usize): u32 {
  let out = top;
  for (let start = bytes + load<u32>(offsets + 4 * row); row < count; row++) {
    const end = bytes + load<u32>(offsets + 4 * row, 4);
    if (end > next) break;
    setCell(cells + row * CELL, out, end - start + 2);
    store<u8>(out, QUOTE);
    copyBytes(out + 1, start, end - start);
    out += end - start + 2;
    store<u8>(out - 1, QUOTE);
    start = end;
  }
  setTop(out);
  return row;
}

function findEscape(at: usize, end: usize): usize {
  return find(at, end, Sought.JsonEscapes);
}

/**
 * `bytes` is where an offset of 0 would point. If `mayBeBare` and no string needs an escape, nothing is copied: the cells
 * are the strings without their quotes, and the result is true.
 */
export function printJsonStrings(cells: usize, count: u32, offsets: usize, bytes: usize, mayBeBare: bool): bool {
  const last = bytes + load<u32>(offsets + 4 * count);
  let start = bytes + load<u32>(offsets);
  let next = findEscape(start, last);
  if (mayBeBare && next >= last) {
    const base = i32x4.splat(<i32>bytes);
    for (let row: u32 = 0; row < count; row += 2) v128.store(cells + row * CELL, twoCellsOf(offsets + 4 * row, base));
    return true;
  }
  for (let row: u32 = 0; row < count; row++) {
    reserve(top, <u64>(last - start) + 2 * <u64>(count - row));
    row = printPlain(cells, row, count, offsets, bytes, next);
    if (row === count) break;
    start = bytes + load<u32>(offsets + 4 * row, 4);
    printEscaped(cells + row * CELL, bytes + load<u32>(offsets + 4 * row), start);
    next = findEscape(start, last);
  }
  return false;
}

/** Makes a JSON string of the text of each cell, as the key of a map needs. */
export function quoteJsonCells(cells: usize, count: u32): void {
  for (const end = cells + count * CELL; cells < end; cells += CELL) {
    printEscaped(cells, startOf(cells), startOf(cells) + lengthOf(cells));
  }
}

/**
 * Makes `width + 1` cells of the text around an object's values, from their lengths. In `text` a quote stands for each
 * value, and `addQuotes` gives it to the cells on both sides.
 *   text     {"id":","name":"}
 *   cells    {"id":   ,"name":   }
 */
export function placeKeys(keys: usize, width: u32, lengths: usize, text: usize): void {
  for (let i: u32 = 0; i <= width; i++) {
    const length = load<u32>(lengths + 4 * i);
    setCell(keys + i * CELL, text, length);
    text += length + 1;
  }
}

/** Puts quotes around the values of a field whose cells are bare strings. */
export function addQuotes(keys: usize, field: u32): void {
  const key = keys + field * CELL;
  setCell(key, startOf(key), lengthOf(key) + 1);
  setCell(key + CELL, startOf(key + CELL) - 1, lengthOf(key + CELL) + 1);
}

/**
 * Writes objects one after another. The cells of each field are `stride` bytes after those of the one before. With a
 * `validity`, whose bit `first` is the first object's, a null is passed over.
 */
export function joinObjects(
  cells: usize,
  count: u32,
  fields: usize,
  stride: u32,
  width: u32,
  keys: usize,
  validity: usize,
  first: u32,
): void {
  const closing = keys + width * CELL;
  reserveToJoin(fields, count, stride, width, <u64>count * (startOf(closing) + lengthOf(closing) - startOf(keys)));
  let out = top;
  for (let row: u32 = 0; row < count; row++) {
    if (validity && !bitAt(validity, first + row)) continue;
    const start = out;
    for (let key = keys, cell = fields + row * CELL; key < closing; key += CELL, cell += stride) {
      out = appendCell(appendCell(out, key), cell);
    }
    out = appendCell(out, closing);
    setCell(cells + row * CELL, start, out - start);
  }
  setTop(out);
}

/** Writes arrays of `items`, or with `keys` the objects of maps. Both start with the cell for the first offset. */
export function joinLists(cells: usize, count: u32, offsets: usize, items: usize, keys: usize): void {
  const opening = keys ? OPEN_OBJECT : OPEN_ARRAY;
  const total = load<u32>(offsets + 4 * count) - load<u32>(offsets);
  const width = keys ? 2 : 1;
  reserveToJoin(keys ? keys : items, total, items - keys, width, 2 * <u64>count + <u64>width * total);
  let out = top;
  for (const end = cells + count * CELL; cells < end; cells += CELL, offsets += 4) {
    const start = out;
    const length = load<u32>(offsets, 4) - load<u32>(offsets);
    store<u8>(out++, opening);
    for (const last = items + length * CELL; items < last; items += CELL) {
      if (keys) {
        out = appendCell(out, keys);
        store<u8>(out++, COLON);
        keys += CELL;
      }
      out = appendCell(out, items);
      store<u8>(out++, COMMA);
    }
    // The bracket that closes comes two after the one that opens, and takes the place of the last comma.
    out += u32(length === 0);
    store<u8>(out - 1, opening + 2);
    setCell(cells, start, out - start);
  }
  setTop(out);
}
