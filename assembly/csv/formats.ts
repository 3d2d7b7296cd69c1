// Which forms of value are read besides JSON's numbers and ISO 8601.

@unmanaged
class Formats {
  areDetected: bool;
  /** Whether the usual words for null apply, besides any of the user's own. */
  usesNullWords: bool;
  /** The byte that groups digits, 0 for none, or -1 for whichever the column shows. */
  thousands: i32;
  /** The lists of `trueValue` and `falseValue`, or 0. */
  trueWords: usize;
  falseWords: usize;
}

export const formats = changetype<Formats>(memory.data(offsetof<Formats>(), 4));

export function useFormats(detects: bool, nullWords: bool, groupMark: i32, trueWords: usize, falseWords: usize): void {
  formats.areDetected = detects;
  formats.usesNullWords = nullWords;
  formats.thousands = groupMark;
  formats.trueWords = trueWords;
  formats.falseWords = falseWords;
}

/** A cell in another form is written again in the standard one, here, for the usual parsers to read. */
@unmanaged
class Rewritten {
  start: usize;
  end: usize;
}

export const rewritten = changetype<Rewritten>(memory.data(offsetof<Rewritten>(), 4));

export function beginRewriting(room: usize): void {
  rewritten.start = rewritten.end = room;
}

// @inline
export function write(byte: i32): void {
  store<u8>(rewritten.end++, byte);
}
