// The quoting of CSV's cells, and their joining into lines.

import { CsvCase } from '../../ts/wasm/print-abi';
import { bitAt } from '../memory/bit-at';
import { sameBytes } from '../memory/bytes';
import { inRegister } from '../memory/in-register';
import { appendCell, CELL, lengthOf, POINT, QUOTE, reserveToJoin, setCell, startOf, twoCellsOf } from './cells';
import { APOSTROPHE, hasOuterSpace, hasSuspectEnds, isFormula, isInApostrophes, outerKinds } from './csv-text';
import { appendQuoted, BACKSLASH, find, maskAt, SEPARATORS, Sought } from './escape';
import { allocate, reserve, setTop, top } from './heap';

let nullText: usize = 0;
let nullLength: u32 = 0;
let escapesFormulas = false;

/** For each `CsvCase`, how many there have been and the row of the first. */
const CASES = memory.data(8 * (CsvCase.QuotedNull + 1), 8);

/** Sets the options for a run of rows. */
export function startCsv(separator: u8, text: usize, length: u32, escapeFormulas: bool): void {
  v128.store(SEPARATORS, i8x16.splat(separator));
  nullText = text;
  nullLength = length;
  escapesFormulas = escapeFormulas;
  memory.fill(CASES, 0, 8 * (CsvCase.QuotedNull + 1));
}

// @inline
function note(kind: CsvCase, row: u32): void {
  const count = load<u32>(CASES + 8 * kind);
  if (!count) store<u32>(CASES + 8 * kind, row, 4);
  store<u32>(CASES + 8 * kind, count + 1);
}

/** How many cases there have been since the last call. */
export function takeCases(kind: CsvCase): u32 {
  const count = load<u32>(CASES + 8 * kind);
  store<u32>(CASES + 8 * kind, 0);
  return count;
}

/** The row of the first of those. */
export function firstCase(kind: CsvCase): u32 {
  return load<u32>(CASES + 8 * kind, 4);
}

// @inline
function isNullText(start: usize, length: u32): bool {
  return length === nullLength && sameBytes(start, nullText, length);
}

function needsQuotes(start: usize, end: usize): bool {
  if (start === end || isNullText(start, end - start) || find(start, end, Sought.CsvMarks) < end) return true;
  return hasSuspectEnds(start, end) && (hasOuterSpace(start, end) || isInApostrophes(start, end));
}

function quote(cell: usize): void {
  const out = top;
  setTop(appendQuoted(out, startOf(cell), startOf(cell) + lengthOf(cell), Sought.Quotes));
  setCell(cell, out, top - out);
}

/** Quotes each cell that needs it, and is not null. */
export function quoteCsvCells(cells: usize, count: u32): void {
  for (const end = cells + count * CELL; cells < end; cells += CELL) {
    const start = startOf(cells);
    if (start !== nullText && needsQuotes(start, start + lengthOf(cells))) quote(cells);
  }
}

function defuse(cell: usize): void {
  const out = top;
  reserve(out, 1 + <u64>lengthOf(cell));
  store<u8>(out, APOSTROPHE);
  setTop(appendCell(out + 1, cell));
  setCell(cell, out, top - out);
}

function protect(cell: usize, row: u32): void {
  const start = startOf(cell);
  if (escapesFormulas && isFormula(start, start + lengthOf(cell))) {
    note(CsvCase.Formula, row);
    defuse(cell);
  }
  if (needsQuotes(startOf(cell), startOf(cell) + lengthOf(cell))) quote(cell);
}

const EMPTY = memory.data<u8>([QUOTE, QUOTE]);

/** Makes each string its own cell, and gives an empty one its quotes. */
function pointAtStrings(cells: usize, count: u32, offsets: usize, bytes: usize): void {
  const base = i32x4.splat(<i32>bytes);
  const empty = inRegister(i64x2.splat(((<u64>2) << 32) | EMPTY));
  for (const end = cells + count * CELL; cells < end; cells += 2 * CELL, offsets += 8) {
    const two = twoCellsOf(offsets, base);
    v128.store(cells, v128.bitselect(empty, two, i64x2.eq(i64x2.shr_u(two, 32), i64x2.splat(0))));
  }
}

/** A bit for each byte from `start` to `end` that is a mark, or 0 if none is. */
function findMarks(start: usize, end: usize): usize {
  if (find(start, end, Sought.CsvMarks) >= end) return 0;
  const marks = allocate((end - start) / 32 + 1, 4);
  for (let out = marks; start < end; start += 32, out += 4) store<u32>(out, maskAt(start, Sought.CsvMarks));
  return marks;
}

/** Whether any of `count` bits from bit `first` on is set. */
// @inline
function hasAny(bits: usize, first: u32, count: u32): bool {
  let at = bits + (first >> 3);
  let found: u64 = 0;
  for (; count > 56; count -= 56, at += 7) found |= (load<u64>(at) >> (first & 7)) << 8;
  return (found | ((load<u64>(at) >> (first & 7)) & (((<u64>1) << count) - 1))) !== 0;
}

/** Lists the strings that may need more than their own text, each as twice its row, plus 1 if it has a mark. Returns the end. */
// @inline
function listSuspects(list: usize, count: u32, offsets: usize, bytes: usize, marks: usize): usize {
  const lengthOfNull = nullLength;
  const first = bytes + load<u32>(offsets);
  for (let row: u32 = 0, start = first; row < count; row++) {
    const end = bytes + load<u32>(offsets + 4 * row, 4);
    const hasMark = u32(marks !== 0 && hasAny(marks, start - first, end - start));
    store<u32>(list, 2 * row + hasMark);
    list += 4 * (u32((outerKinds(start, end) | hasMark | u32(end - start === lengthOfNull)) !== 0) & u32(end > start));
    start = end;
  }
  return list;
}

/**
 * A string that needs no quotes is its own cell.
 * `bytes` is where an offset of 0 would point, and bit `first` of `validity`, if there is one, is the first string's.
 */
export function printCsvStrings(
  cells: usize,
  count: u32,
  offsets: usize,
  bytes: usize,
  validity: usize,
  first: u32,
): void {
  pointAtStrings(cells, count, offsets, bytes);
  const marks = findMarks(bytes + load<u32>(offsets), bytes + load<u32>(offsets + 4 * count));
  const list = allocate(count, 4);
  // The copy that is inlined for no marks has half the steps.
  const listEnd = marks
    ? listSuspects(list, count, offsets, bytes, marks)
    : listSuspects(list, count, offsets, bytes, 0);
  for (let at = list; at < listEnd; at += 4) {
    const row = load<u32>(at) >> 1;
    if (validity && !bitAt(validity, first + row)) continue;
    const cell = cells + row * CELL;
    const start = startOf(cell);
    if (hasSuspectEnds(start, start + lengthOf(cell))) protect(cell, row);
    else if (load<u32>(at) & 1 || isNullText(start, lengthOf(cell))) quote(cell);
  }
}

/** PostgreSQL's COPY stops at a line that is just `\.`, unless it is quoted. */
const END_OF_DATA: u16 = ((<u16>POINT) << 8) | BACKSLASH;

/** Writes a line again, with quotes around each cell that is not empty. Returns the end, after a last separator. */
// @inline
function appendAllQuoted(out: usize, cell: usize, stride: u32, width: u32): usize {
  for (; width; width--, cell += stride) {
    const quotes = u32(lengthOf(cell) > 0);
    store<u8>(out, QUOTE);
    out = appendCell(out + quotes, cell);
    store<u8>(out, QUOTE);
    store<u8>(out + quotes, load<u8>(SEPARATORS));
    out += quotes + 1;
  }
  return out;
}

/** Writes lines one after another. The cells of each column are `stride` bytes after those of the one before. */
export function joinLines(count: u32, columns: usize, stride: u32, width: u32, isCrLf: bool): void {
  // A line has its separators and its break, and may gain two quotes.
  reserveToJoin(columns, count, stride, width, <u64>count * (width + 4), max<u32>(5, nullLength));
  const separator = load<u8>(SEPARATORS);
  let out = top;
  for (let row: u32 = 0; row < count; row++, columns += CELL) {
    const start = out;
    for (let cell = columns, end = columns + width * stride; cell < end; cell += stride) {
      out = appendCell(out, cell);
      store<u8>(out++, separator);
    }
    if (out - start === width) note(CsvCase.EmptyRow, row);
    if (out - start === 3 && load<u16>(start) === END_OF_DATA) {
      if (nullLength && startOf(columns) === nullText) note(CsvCase.QuotedNull, row);
      out = appendAllQuoted(start, columns, stride, width);
    }
    // The line break takes the place of the last separator.
    out -= u32(width > 0);
    store<u16>(out, isCrLf ? 0x0a0d : 0x0a);
    out += 1 + u32(isCrLf);
  }
  setTop(out);
}
