// Each scanning function takes the position of a token, and returns the position after it, or 0 once it has failed.
import { Fault } from '../../ts/wasm/abi';
import { Lane, NO_LANE } from '../lanes/lane';
import { Char } from '../text/ascii';
import { LOW_NIBBLES } from '../text/utf8-blocks';

/** What the scanning functions share, and the results that do not fit their one return value. */
@unmanaged
class Scanner {
  /** In JSON Lines a line break ends the record, so that a broken line cannot take the next one with it. */
  spansLines: bool;
  /** Whether a field's `keyText` may hold a line break. */
  learnedOverLines: bool;
  /** The row being scanned. */
  row: u32;
  /** The field whose key was read last, or none if its value was skipped. */
  field: Lane;
  /** How many members the last array or object that was skipped has. */
  skippedMembers: u32;
  /** Whether this batch has dropped an entry of a map. */
  droppedEntries: bool;
  /** Whether this batch ended at a broken record, after which there is no telling where the next one starts. */
  brokeOff: bool;

  /** The last failure, and the innermost lane that it is in. */
  fault: Fault;
  faultAt: usize;
  faultLane: Lane;
}

export const scanner = changetype<Scanner>(memory.data(offsetof<Scanner>(), 8));

export function fail(cause: Fault, at: usize): usize {
  scanner.fault = cause;
  scanner.faultAt = at;
  scanner.faultLane = NO_LANE;
  return 0;
}

/** Passes a failure up. The innermost lane is the one that the error names. */
export function failIn(lane: Lane): usize {
  if (!scanner.faultLane) scanner.faultLane = lane;
  return 0;
}

export function jsonFault(): Fault {
  return scanner.fault;
}

export function jsonFaultAt(): usize {
  return scanner.faultAt;
}

export function brokeOff(): bool {
  return scanner.brokeOff;
}

export function droppedEntries(): bool {
  return scanner.droppedEntries;
}

/** No space at all and a single one, as Python writes after a comma, take no call. */
// @inline
export function skipSpace(at: usize): usize {
  if (<i32>load<u8>(at) > Char.Space) return at;
  if (load<u8>(at) === Char.Space) {
    if (<i32>load<u8>(at, 1) > Char.Space) return at + 1;
  }
  return skipSpaces(at);
}

/** By its low nibble, the one kind of space that a byte may be: within a line, and then where records span lines. */
const SPACE_BY_NIBBLE = memory.data<u8>(
  [0x20, 0, 0, 0, 0, 0, 0, 0, 0, 0x09, 0, 0, 0, 0, 0, 0, 0x20, 0, 0, 0, 0, 0, 0, 0, 0, 0x09, 0x0a, 0, 0, 0x0d, 0, 0],
  16,
);

/**
 * How many of 16 bytes are space before the first that is not.
 *   text        LF  space  tab  {
 *   bytes       0A  20     09   7B
 *   looked up   0A  20     09   00    so 3, where records may span lines
 */
// @inline
function leadingSpaces(at: usize): u32 {
  const block = v128.load(at);
  const table = v128.load(16 * u32(scanner.spansLines), SPACE_BY_NIBBLE);
  return ctz(~i8x16.bitmask(i8x16.eq(i8x16.swizzle(table, v128.and(block, v128.load(LOW_NIBBLES))), block)));
}

function skipSpaces(at: usize): usize {
  while (true) {
    const count = leadingSpaces(at);
    at += count;
    if (count < 16) return at;
  }
}
