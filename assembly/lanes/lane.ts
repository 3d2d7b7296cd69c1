import { DecimalMark, Kind, Role, Route } from '../../ts/wasm/abi';
import { Format } from '../formats/format';
import { exhausted } from '../host';
import { allocateZeroed, reallocate, release } from '../memory/allocator';
import { NameTable } from '../memory/name-table';
import { Char } from '../text/ascii';
import { allMissing } from './kinds';

/**
 * The values of one field in one batch: a tag byte and an 8-byte slot for each.
 *
 * Capacity is a multiple of 16, and everything past `length` is zero, so a kernel needs no scalar tail.
 */
@unmanaged
export class Lane {
  tags: usize;
  slots: usize;
  length: u32;
  capacity: u32;
  /** One bit for each kind in this batch; `infer` sets it. */
  kinds: u32;

  /** The lane's place in the host's tree. */
  id: i32;
  depth: u32;
  /** Field lanes are a list. They have their parent's length and capacity. */
  firstField: Lane;
  lastField: Lane;
  nextField: Lane;
  elements: Lane;
  entries: Lane;

  /** Every value is kept as text. */
  verbatim: bool;
  onObject: Route;
  onArray: Route;
  decimalMark: DecimalMark;
  /** Whether a cell of its column has been in quotes. */
  hasQuotedCells: bool;
  /** How its values are written, if `formats` says so. */
  format: Format;
  /** The lanes that a tuple's values go to, and how many they are; -1 until that is known. */
  positions: usize;
  width: i32;

  /** Field lanes by name, or the distinct keys of a dictionary. */
  names: NameTable;
  /** The field that came first in this lane's last JSON object, and the one that came after this field. */
  predictedFirst: Lane;
  predictedNext: Lane;
  /** Fields by a hash of their `keyText`, to try when a prediction fails. */
  predictionCache: usize;
  /** The length of `keyText`, or 0 while it is unknown. */
  keyLength: u32;
  /** Where the batch's strings lie end to end, if they do, and their total length. */
  joined: usize;
  joinedLength: u32;
  /** The batch's days or microseconds, if `readTimeColumn` has read them, and the set of `Moment` among them. */
  times: usize;
  moments: u32;

  /**
   * The bytes that last stood between a `{` or a `,` and this field's value in JSON, such as ` "name": `. They are kept
   * right after the lane's fields.
   */
  @inline
  get keyText(): usize {
    return changetype<usize>(this) + offsetof<Lane>();
  }

  /** A bare `assert` would leave its load in the release build. */
  @inline
  check(index: u32): void {
    if (!ASC_NO_ASSERT) assert(index < this.capacity);
  }

  @inline
  tag(index: u32): Kind {
    this.check(index);
    return load<u8>(this.tags + index);
  }

  @inline
  setTag(index: u32, kind: Kind): void {
    this.check(index);
    store<u8>(this.tags + index, kind);
  }

  @inline
  slot(index: u32): usize {
    this.check(index);
    return this.slots + 8 * index;
  }

  @inline
  spanStart(index: u32): usize {
    return load<u32>(this.slot(index));
  }

  @inline
  spanLength(index: u32): u32 {
    return load<u32>(this.slot(index), 4);
  }

  @inline
  put<T>(index: u32, kind: Kind, value: T): void {
    this.setTag(index, kind);
    store<T>(this.slot(index), value);
  }

  @inline
  putSpan(index: u32, kind: Kind, start: usize, length: u32): void {
    this.put<u64>(index, kind, ((<u64>length) << 32) | <u32>start);
  }

  @inline
  has(kind: Kind): bool {
    return (this.kinds & (1 << kind)) !== 0;
  }

  /** The byte that stands for a decimal point in this lane's text. */
  @inline
  point(): i32 {
    return this.decimalMark === DecimalMark.Point ? Char.Dot : Char.Comma;
  }

  /** The patterns that its times are read by: its own, or else `others`. */
  patternsOr(others: Format): Format {
    if (!this.format) return others;
    return this.format.patterns ? this.format : others;
  }

  /** The lane that holds the children of a value of this kind, if the value was taken apart. */
  childrenOf(kind: Kind): Lane {
    if (this.verbatim) return NO_LANE;
    if (kind === Kind.List && this.onArray === Route.Elements) return this.elements;
    return kind === Kind.Map ? this.entries : NO_LANE;
  }
}

export const MAX_KEY_TEXT: u32 = 64;

/** A lane with no `keyText`, which therefore matches no input. It spares the scanner a test for null. */
export const NO_PREDICTION = changetype<Lane>(memory.data(offsetof<Lane>() + MAX_KEY_TEXT, 16));

export const NO_LANE = changetype<Lane>(0);

export function createLane(id: i32, parent: Lane, role: Role, depth: u32): Lane {
  const lane = changetype<Lane>(allocateZeroed(offsetof<Lane>() + MAX_KEY_TEXT));
  lane.predictedFirst = lane.predictedNext = NO_PREDICTION;
  lane.id = id;
  lane.depth = depth;
  lane.width = -1;
  if (role === Role.Elements) parent.elements = lane;
  if (role === Role.Entries) parent.entries = lane;
  if (role === Role.Field) {
    if (parent.lastField) parent.lastField.nextField = lane;
    else parent.firstField = lane;
    parent.lastField = lane;
    reserve(lane, parent.capacity);
  }
  return lane;
}

export function routeLane(lane: Lane, verbatim: bool, onObject: Route, onArray: Route): void {
  lane.verbatim = verbatim;
  lane.onObject = onObject;
  lane.onArray = onArray;
}

export function useDecimalMark(lane: Lane, mark: DecimalMark): void {
  lane.decimalMark = mark;
}

export function useFormat(lane: Lane, format: Format): void {
  lane.format = format;
}

export function usePositions(lane: Lane, positions: usize, width: i32): void {
  lane.positions = positions;
  lane.width = width;
}

/** Their slots are the largest block that there is. */
const MAX_VALUES: u32 = 1 << 27;

function regrown(block: usize, size: u32, newSize: u32): usize {
  const grown = reallocate(block, size, size, newSize);
  memory.fill(grown + size, 0, newSize - size);
  return grown;
}

let moved = false;

/** Whether the tags and slots of any lane have moved since the last call. */
export function lanesMoved(): bool {
  const result = moved;
  moved = false;
  return result;
}

/** Makes room for `count` values in a lane and its fields, keeping those it has. */
export function reserve(lane: Lane, count: u32): void {
  if (count <= lane.capacity) return;
  if (count > MAX_VALUES) exhausted();
  // Small lanes grow faster, since there may be thousands of them and each step has a fixed cost.
  const capacity = max((count + 15) & ~15, (lane.capacity < 256 ? 4 : 2) * lane.capacity);
  moved = true;
  lane.tags = regrown(lane.tags, lane.capacity, capacity);
  lane.slots = regrown(lane.slots, 8 * lane.capacity, 8 * capacity);
  lane.capacity = capacity;
  for (let field = lane.firstField; field; field = field.nextField) reserve(field, capacity);
}

/** Sets the length of a lane and its fields, once the batch is filled. */
export function seal(lane: Lane, length: u32): void {
  assert(length <= lane.capacity);
  lane.length = length;
  for (let field = lane.firstField; field; field = field.nextField) seal(field, length);
  if (lane.elements) seal(lane.elements, lane.elements.length);
  if (lane.entries) seal(lane.entries, lane.entries.length);
}

/**
 * A null row is a row of nulls, so its tag becomes `Struct`. Its fields are `Missing` already.
 *   tags    Struct  Null    Missing
 *   nulls   00      FF      00
 *   result  Struct  Struct  Missing
 */
export function fillNullRows(root: Lane): void {
  for (let i: u32 = 0; i < root.length; i += 16) {
    const tags = v128.load(root.tags + i);
    const nulls = i8x16.eq(tags, i8x16.splat(<i8>Kind.Null));
    v128.store(root.tags + i, v128.bitselect(i8x16.splat(<i8>Kind.Struct), tags, nulls));
  }
}

/** Whether a sealed lane is absent from the batch: it has no value, not even a null. Nor then has any field of it. */
export function isAbsent(lane: Lane): bool {
  // A row that was refused has no tag, but its slot holds its text.
  return lane.depth > 0 && allMissing(lane.tags, lane.length);
}

/** Zeroes each run of 16 values that has a tag. The slots of the others are zero already. */
function clearValues(lane: Lane): void {
  const zero = i8x16.splat(0);
  let slots = lane.slots;
  for (let tags = lane.tags, end = tags + lane.length; tags < end; tags += 16, slots += 128) {
    if (!v128.any_true(v128.load(tags))) continue;
    v128.store(tags, zero);
    for (let at = slots; at < slots + 128; at += 64) {
      v128.store(at, zero);
      v128.store(at, zero, 16);
      v128.store(at, zero, 32);
      v128.store(at, zero, 48);
    }
  }
}

/** Empties a sealed lane and all below it. With `shrink`, their memory goes too, so they need not be sealed. */
export function clear(lane: Lane, shrink: bool, inAbsentStruct: bool = false): void {
  const absent = shrink || inAbsentStruct || isAbsent(lane);
  if (shrink) {
    release(lane.tags, lane.capacity);
    release(lane.slots, 8 * lane.capacity);
    lane.tags = lane.slots = lane.capacity = 0;
  } else if (!lane.depth) {
    memory.fill(lane.tags, 0, lane.length);
    memory.fill(lane.slots, 0, 8 * lane.length);
  } else if (!absent) clearValues(lane);
  lane.length = lane.kinds = lane.joined = lane.times = 0;
  for (let field = lane.firstField; field; field = field.nextField) clear(field, shrink, absent);
  if (lane.elements) clear(lane.elements, shrink);
  if (lane.entries) clear(lane.entries, shrink);
}

/** Cuts off the lanes below this one. */
export function prune(lane: Lane): void {
  clear(lane, true);
  lane.firstField = lane.lastField = lane.elements = lane.entries = NO_LANE;
  lane.names = changetype<NameTable>(0);
  lane.predictedFirst = NO_PREDICTION;
  lane.predictionCache = 0;
  lane.width = -1;
}

export function tagsOf(lane: Lane): usize {
  return lane.tags;
}

export function slotsOf(lane: Lane): usize {
  return lane.slots;
}

export function lengthOf(lane: Lane): u32 {
  return lane.length;
}

export function capacityOf(lane: Lane): u32 {
  return lane.capacity;
}
