// What the kernels ask of TypeScript. All of it is rare.

/** Makes room for `bytes` from `at` on, or throws. Returns where the room ends. */
export declare function grow(at: usize, bytes: f64): usize;

/** Stores the leading 128 bits of 10^exponent, rounded up, low word first. That keeps 10 KB out of the module. */
export declare function storePowerOfTen(exponent: i32, address: usize): void;

/** The double with a float's shortest digits, where arithmetic on doubles is too coarse to find them. */
export declare function shortestFloat(value: f64): f64;
