import { Kind, Role, Route } from '../../ts/wasm/abi';
import { exhausted } from '../host';
import { allocate, allocateZeroed, release } from '../memory/allocator';
import { NameTable } from '../memory/name-table';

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
  /** The lanes that a tuple's values go to, and how many they are; -1 until that is known. */
  positions: usize;
  width: i32;

  /** Field lanes by name, or the distinct keys of a dictionary. */
  names: NameTable;
  /** What came first in this lane's last object, and what came after this field's last value. */
  opening: Link;
  following: Link;
  /** Links to try when one of those fails. */
  detours: usize;
  /** Where the batch's strings lie end to end, if they do, and their total length. */
  joined: usize;
  joinedLength: u32;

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

  /** The lane that holds the children of a value of this kind, if the value was taken apart. */
  childrenOf(kind: Kind): Lane {
    if (this.verbatim) return NO_LANE;
    if (kind === Kind.List && this.onArray === Route.Elements) return this.elements;
    return kind === Kind.Map ? this.entries : NO_LANE;
  }
}

/** The bytes that led to a field's value in JSON, such as `,"name": `. They are expected again in the next record. */
@unmanaged
export class Link {
  head: v128;
  tail: v128;
  /** A bit for each of the bytes, which are at most 32. */
  mask: u32;
  belowMask: u32;
  length: u32;
  /** Absent while nothing is expected. */
  field: Lane;
}

export const LINK_BYTES: u32 = (offsetof<Link>() + 15) & ~15;

export const NO_LANE = changetype<Lane>(0);

export function createLane(id: i32, parent: Lane, role: Role, depth: u32): Lane {
  const lane = changetype<Lane>(allocateZeroed(offsetof<Lane>()));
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

export function usePositions(lane: Lane, positions: usize, width: i32): void {
  lane.positions = positions;
  lane.width = width;
}

/** Their slots are the largest block that there is. */
const MOST_VALUES: u32 = 1 << 27;

function regrown(block: usize, size: u32, newSize: u32): usize {
  const grown = allocate(newSize);
  memory.copy(grown, block, size);
  memory.fill(grown + size, 0, newSize - size);
  release(block, size);
  return grown;
}

/** Makes room for `count` values in a lane and its fields, keeping those it has. */
export function reserve(lane: Lane, count: u32): void {
  if (count <= lane.capacity) return;
  if (count > MOST_VALUES) exhausted();
  const capacity = max((count + 15) & ~15, 2 * lane.capacity);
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

/** A null row is a row of nulls. */
export function fillNullRows(root: Lane): void {
  for (let i: u32 = 0; i < root.length; i += 16) {
    const tags = v128.load(root.tags + i);
    const nulls = i8x16.eq(tags, i8x16.splat(<i8>Kind.Null));
    v128.store(root.tags + i, v128.bitselect(i8x16.splat(<i8>Kind.Struct), tags, nulls));
  }
}

/** Empties a sealed lane and all below it. With `shrink`, their memory goes too, so they need not be sealed. */
export function clear(lane: Lane, shrink: bool): void {
  if (shrink) {
    release(lane.tags, lane.capacity);
    release(lane.slots, 8 * lane.capacity);
    lane.tags = lane.slots = lane.capacity = 0;
  } else {
    memory.fill(lane.tags, 0, lane.length);
    memory.fill(lane.slots, 0, 8 * lane.length);
  }
  lane.length = lane.joined = 0;
  for (let field = lane.firstField; field; field = field.nextField) clear(field, shrink);
  if (lane.elements) clear(lane.elements, shrink);
  if (lane.entries) clear(lane.entries, shrink);
}

/** Cuts off the lanes below this one. */
export function prune(lane: Lane): void {
  clear(lane, true);
  lane.firstField = lane.lastField = lane.elements = lane.entries = NO_LANE;
  lane.names = changetype<NameTable>(0);
  lane.opening = changetype<Link>(0);
  lane.detours = 0;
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
