// What TypeScript and the kernels that write text share. Both compilers read this file, so it holds only enums.

export enum PrintLayout {
  /** A kernel may read and write this many bytes past its room, which spares its loops a scalar tail. */
  Padding = 128,
  /** The address and the length of one value's text. */
  CellBytes = 8,
}

/** What the writer of CSV warns of, in the order in which one row shows them. */
export enum CsvCase {
  Formula,
  EmptyRow,
  QuotedNull,
}
