// What TypeScript and the kernels that write text share. Both compilers read this file, so it holds only enums.

export enum PrintLayout {
  /** A kernel may read and write this many bytes past the end of any buffer, which spares its loops a scalar tail. */
  Padding = 64,
}
