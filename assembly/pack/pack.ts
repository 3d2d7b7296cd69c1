import { Kind, Packed, Target } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { DECIMAL_BYTES } from '../text/decimal';
import { packBooleans, packValidity } from './bitmaps';
import { packDays, packDecimals, packFloats, packInts, packLongs, packNarrowInts } from './numbers';
import { close, open } from './output';
import { packBytes, packOffsets } from './spans';

const packed = memory.data(4 * Packed.Words, 4);

function report(word: Packed, value: i32): void {
  store<i32>(packed + 4 * word, value);
}

/**
 * Appends a verified lane's own buffers to the output; its children are packed by their own calls.
 * A field that is not nullable gets no bitmap: where its struct is null, it holds zero or nothing.
 * Returns the address of the words of `Packed`, which hold until the next call.
 */
export function pack(lane: Lane, target: Target, nullable: bool): usize {
  const length = lane.length;
  memory.fill(packed, 0xff, 4 * Packed.Words);
  report(Packed.NullCount, target === Target.Void ? length : 0);
  if (target === Target.Void) return packed;

  if (nullable) {
    const bytes = (length + 7) >> 3;
    const nullCount = length - packValidity(lane.tags, length, open(bytes));
    report(Packed.NullCount, nullCount);
    if (nullCount) report(Packed.Validity, close(bytes));
  }

  let bytes = valueBytes(target, length);
  if (target === Target.String || target === Target.Binary || target === Target.List || target === Target.Map) {
    const total = packOffsets(lane.slots, length, open(4 * (length + 1)));
    report(Packed.Offsets, close(4 * (length + 1)));
    bytes = total;
  }
  if (target >= Target.List) return packed;
  // If no string was taken out since they were encoded, they are in order already.
  if (target === Target.String && lane.joined && bytes === lane.joinedLength)
    memory.copy(open(bytes), lane.joined, bytes);
  else packValues(lane, target, open(bytes));
  report(Packed.Values, close(bytes));
  report(Packed.ValueBytes, bytes);
  return packed;
}

function valueBytes(target: Target, length: u32): u32 {
  if (target === Target.Boolean) return (length + 7) >> 3;
  if (target === Target.Byte) return length;
  if (target === Target.Short) return 2 * length;
  if (target === Target.Int || target === Target.Float || target === Target.Date) return 4 * length;
  return (target === Target.Decimal ? DECIMAL_BYTES : 8) * length;
}

function packValues(lane: Lane, target: Target, out: usize): void {
  const slots = lane.slots;
  const length = lane.length;
  if (target === Target.Boolean) packBooleans(lane.tags, length, out);
  else if (target === Target.Byte) packNarrowInts<i8>(slots, length, out);
  else if (target === Target.Short) packNarrowInts<i16>(slots, length, out);
  else if (target === Target.Int) packInts(slots, length, out);
  else if (target === Target.Float) packFloats(slots, length, out);
  else if (target === Target.Date) packDays(slots, length, out);
  else if (target === Target.Decimal) packDecimals(slots, length, out);
  else if (target === Target.String || target === Target.Binary) packBytes(slots, length, out);
  else if (target === Target.Long) {
    packLongs(slots, length, out);
    if (lane.has(Kind.Long) || lane.has(Kind.InexactLong)) keepLongs(lane, out);
  } else memory.copy(out, slots, 8 * length);
}

/** Slots that were i64 from the start replace what `packLongs` made of their bits. */
function keepLongs(lane: Lane, out: usize): void {
  for (let i: u32 = 0; i < lane.length; i++) {
    const source = lane.tag(i) >= Kind.Long ? lane.slot(i) : out + 8 * i;
    store<i64>(out + 8 * i, load<i64>(source));
  }
}
