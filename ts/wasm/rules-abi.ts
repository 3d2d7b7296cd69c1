// What the kernels of conditions and TypeScript agree on. Both compilers read this file.

/** The wildcards of a `like` pattern, as bytes that UTF-8 never has. */
export enum Wildcard {
  /** `%` */
  Any = 0xfe,
  /** `_` */
  One = 0xff,
}
