// What the kernels ask of TypeScript. None of these is called for an ordinary value.
import { Fault, Role } from '../ts/wasm/abi';

/** Memory has grown, so every view of it is detached. */
export declare function grew(): void;

/** Memory cannot grow. Throws. */
export declare function exhausted(): void;

/** Makes the child lane that a scanner needs. TypeScript owns the tree, and with it the limits on its size. */
export declare function growLane(parent: i32, role: Role, name: usize, nameLength: u32): usize;

/** Makes the lanes for a first tuple of `width` values. */
export declare function growPositions(parent: i32, width: u32): void;

/** Records a fault in value `index` of a lane, which belongs to `row`, with the text at fault. */
export declare function refuse(lane: i32, index: u32, row: u32, fault: Fault, text: usize, length: u32): void;

/** Records that a row is not well formed, from `at` on. `field` is the lane that was being read. */
export declare function refuseRow(row: u32, fault: Fault, at: usize, field: i32): void;

/** Seconds east of UTC in the session's zone, at an instant in seconds. Only `Intl` has the zone rules. */
export declare function zoneOffset(seconds: f64): i32;

/** Stores the leading 128 bits of 5^exponent, low word first. Computing them on demand keeps 10 KB out of the module. */
export declare function storePowerOfFive(exponent: i32, address: usize): void;

/** Rounds a number whose digits past the 19th decide the result. */
export declare function parseLongNumber(text: usize, length: u32): f64;

/** Whether an integer written as text keeps its digits as a double; with `exactly`, whether it keeps its value. */
export declare function fitsDouble(text: usize, length: u32, exactly: bool): bool;
