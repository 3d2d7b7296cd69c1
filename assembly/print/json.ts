// JSON's strings, and the joining of cells into objects and arrays.
import { append, appendCell, bitAt, CELL, lengthOf, QUOTE, SHORT_CELL, setCell, startOf } from './cells';
import { appendQuoted, find, Sought } from './escape';
import { reserve, setTop, top } from './heap';

const COMMA: u8 = 0x2c;
const COLON: u8 = 0x3a;
const OPEN_ARRAY: u8 = 0x5b;
const OPEN_OBJECT: u8 = 0x7b;

function appendEscaped(out: usize, start: usize, end: usize): usize {
  return appendQuoted(out, start, end, Sought.JsonEscapes);
}

/**
 * `bytes` is where an offset of 0 would point. If `mayBeBare` and no string needs an escape, nothing is copied: the cells
 * are the strings without their quotes, and the result is true.
 */
export function printJsonStrings(cells: usize, count: u32, offsets: usize, bytes: usize, mayBeBare: bool): bool {
  const last = bytes + load<u32>(offsets + 4 * count);
  const cellsEnd = cells + count * CELL;
  let start = bytes + load<u32>(offsets);
  let next = find(start, last, Sought.JsonEscapes);
  if (mayBeBare && next >= last) {
    // Two cells at a time: offsets a b c give the starts a b and the lengths b-a c-b.
    const base = i32x4.splat(<i32>bytes);
    for (; cells < cellsEnd; cells += 2 * CELL, offsets += 8) {
      const starts = v128.load(offsets);
      const lengths = i32x4.sub(v128.load(offsets, 4), starts);
      v128.store(cells, v128.shuffle<u32>(i32x4.add(starts, base), lengths, 0, 4, 1, 5));
    }
    return true;
  }
  let out = top;
  for (; cells < cellsEnd; cells += CELL, offsets += 4) {
    const end = bytes + load<u32>(offsets, 4);
    const first = out;
    if (end <= next) {
      reserve(out, SHORT_CELL + 2);
      store<u8>(out, QUOTE);
      out = append(out + 1, start, end - start, 1);
      store<u8>(out++, QUOTE);
    } else {
      out = appendEscaped(out, start, end);
      next = find(end, last, Sought.JsonEscapes);
    }
    setCell(cells, first, out - first);
    start = end;
  }
  setTop(out);
  return false;
}

/** Makes a JSON string of the text of each cell, as the key of a map needs. */
export function quoteJsonCells(cells: usize, count: u32): void {
  for (const end = cells + count * CELL; cells < end; cells += CELL) {
    const out = top;
    setTop(appendEscaped(out, startOf(cells), startOf(cells) + lengthOf(cells)));
    setCell(cells, out, top - out);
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
  const room = (2 * width + 1) * SHORT_CELL;
  let out = top;
  for (let row: u32 = 0; row < count; row++) {
    if (validity && !bitAt(validity, first + row)) continue;
    reserve(out, room);
    const start = out;
    for (let key = keys, cell = fields + row * CELL; key < closing; key += CELL, cell += stride) {
      out = appendCell(appendCell(out, key, room), cell, room);
    }
    out = appendCell(out, closing, 0);
    setCell(cells + row * CELL, start, out - start);
  }
  setTop(out);
}

/** Writes arrays of `items`, or with `keys` the objects of maps. Both start with the cell for the first offset. */
export function joinLists(cells: usize, count: u32, offsets: usize, items: usize, keys: usize): void {
  const opening = keys ? OPEN_OBJECT : OPEN_ARRAY;
  const room = 2 * SHORT_CELL + 2;
  let out = top;
  for (const end = cells + count * CELL; cells < end; cells += CELL, offsets += 4) {
    const start = out;
    const length = load<u32>(offsets, 4) - load<u32>(offsets);
    reserve(out, 2);
    store<u8>(out++, opening);
    for (const last = items + length * CELL; items < last; items += CELL) {
      reserve(out, room);
      if (keys) {
        out = appendCell(out, keys, room);
        store<u8>(out++, COLON);
        keys += CELL;
      }
      out = appendCell(out, items, 1);
      store<u8>(out++, COMMA);
    }
    // The bracket that closes comes two after the one that opens, and takes the place of the last comma.
    out += u32(length === 0);
    store<u8>(out - 1, opening + 2);
    setCell(cells, start, out - start);
  }
  setTop(out);
}
