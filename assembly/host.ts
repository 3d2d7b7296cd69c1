// What the kernels ask of TypeScript. Only `zoneOffset` and `formatLongDouble` may be called for each
// value of a column: for local times outside UTC, and for doubles of over 15 digits that become text or decimals.
import { Fault, Role, RowWarning } from '../ts/wasm/abi';

/** Asks to use this many pages of memory in all, which may throw. Returns by how many more the memory may grow ahead. */
export declare function claim(pages: i32): i32;

/** Memory has grown, so every view of it is detached. */
export declare function grew(): void;

/** Memory cannot grow. Throws. */
export declare function exhausted(): void;

/** Makes the child lane that a scanner needs. TypeScript owns the tree, and with it the limits on its size. */
export declare function growLane(parent: i32, role: Role, name: usize, nameLength: u32): usize;

/** Makes the lanes for a first tuple of `width` values. */
export declare function growPositions(parent: i32, width: u32): void;

/** Whether a batch with the lanes that there are by now may have more than `rows` rows. */
export declare function hasRoomAfter(rows: u32): bool;

/** Records a fault in value `index` of a lane, with the text at fault. Only a scanner knows the `row`; else it is -1. */
export declare function refuse(lane: i32, index: u32, row: i32, fault: Fault, text: usize, length: u32): void;

/** Records that a row is not well formed, from `at` on. `field` is the lane that was being read. */
export declare function refuseRow(row: u32, fault: Fault, at: usize, field: i32): void;

/** Writes a double that takes more than 15 digits, or an exponent, so that it ends at `end`. Returns its length. */
export declare function formatLongDouble(value: f64, end: usize): u32;

/** Records a warning of value `index` of a lane, with its text if it has any. Only a scanner knows the `row`; else it is -1. */
export declare function warn(lane: i32, index: u32, row: i32, cause: RowWarning, text: usize, length: u32): void;

/** Value `index` has a U+FFFD, which may have been a lone surrogate among these UTF-16 units of the lane's joined text. */
export declare function checkSurrogates(lane: i32, index: u32, start: u32, units: u32): void;

/** Seconds east of UTC in the session's zone, at an instant in seconds. Only `Intl` has the zone rules. */
export declare function zoneOffset(seconds: f64): i32;

/** Stores the leading 128 bits of 5^exponent, low word first. Computing them on demand keeps 10 KB out of the module. */
export declare function storePowerOfFive(exponent: i32, address: usize): void;

/** Rounds a number whose digits past the 19th decide the result. */
export declare function parseLongNumber(text: usize, length: u32): f64;

/** Whether a number's text is what its nearest double gives when printed with as many digits. */
export declare function isDoubleExpansion(text: usize, length: u32): bool;

/** Whether an integer written as text keeps its digits as a double; with `exactly`, whether it keeps its value. */
export declare function fitsDouble(text: usize, length: u32, exactly: bool): bool;

/** Whether some text is the sign or the code of a currency. */
export declare function isCurrency(text: usize, length: u32): bool;
