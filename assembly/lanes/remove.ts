// Taking values out of a filled batch. Marking and closing the gaps are separate steps, so that an index means the
// same value for as long as faults are being reported.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from './lane';

/** Makes a value missing, with everything inside it. */
export function erase(lane: Lane, index: u32): void {
  if (lane.tag(index) === Kind.Dropped) return;
  const children = lane.childrenOf(lane.tag(index));
  if (children) {
    const start = <u32>lane.spanStart(index);
    for (let i = start; i < start + lane.spanLength(index); i++) drop(children, i);
  }
  for (let field = lane.firstField; field; field = field.nextField) {
    if (field.tag(index) !== Kind.Missing) erase(field, index);
  }
  lane.put<u64>(index, Kind.Missing, 0);
}

/** Takes back the last value that was put in a lane, even half of one. Its children come last too, so no gap is left. */
export function retract(lane: Lane, index: u32): void {
  const children = lane.childrenOf(lane.tag(index));
  if (children) {
    while (children.length > lane.spanStart(index)) retract(children, --children.length);
  }
  for (let field = lane.firstField; field; field = field.nextField) {
    if (field.tag(index) !== Kind.Missing) retract(field, index);
  }
  lane.put<u64>(index, Kind.Missing, 0);
}

/** Marks a row, an element or an entry for `compact`. */
export function drop(lane: Lane, index: u32): void {
  erase(lane, index);
  lane.setTag(index, Kind.Dropped);
}

/** Closes the gaps that `drop` left in a lane of rows, elements or entries, and in all below it. */
export function compact(lane: Lane): void {
  compactBy(lane, lane.tags);
}

function compactBy(lane: Lane, marks: usize): void {
  if (lane.elements) compactChildren(lane, Kind.List);
  if (lane.entries) compactChildren(lane, Kind.Map);
  // Fields go first, since the marks may be this lane's own tags.
  for (let field = lane.firstField; field; field = field.nextField) compactBy(field, marks);
  let kept: u32 = 0;
  for (let i: u32 = 0; i < lane.length; i++) {
    const keep = load<u8>(marks + i) !== Kind.Dropped;
    lane.put<u64>(kept, lane.tag(i), load<u64>(lane.slot(i)));
    kept += u32(keep);
  }
  memory.fill(lane.tags + kept, 0, lane.length - kept);
  memory.fill(lane.slots + 8 * kept, 0, 8 * (lane.length - kept));
  lane.length = kept;
}

/** Leaves the spans' starts stale: packing needs their lengths alone. */
function compactChildren(lane: Lane, kind: Kind): void {
  const children = lane.childrenOf(kind);
  if (!children) return;
  for (let i: u32 = 0; i < lane.length; i++) {
    if (lane.tag(i) !== kind) continue;
    const start = <u32>lane.spanStart(i);
    let kept: u32 = 0;
    for (let j = start; j < start + lane.spanLength(i); j++) kept += u32(children.tag(j) !== Kind.Dropped);
    lane.putSpan(i, kind, start, kept);
  }
  compact(children);
}
