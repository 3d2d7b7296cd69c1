// What TypeScript and the Parquet kernels share. Both compilers read this file, so it holds only enums.

export enum BufferLayout {
  /** A kernel may read and write this many bytes past the end of any buffer, which spares its loops a scalar tail. */
  Padding = 128,
}

export enum ZstdLayout {
  /** The most bytes that a compressed block, or its literals, may have. */
  MaxBlock = 131072,
}

/** How a page breaks the format. */
export enum Damage {
  TooFewValues,
  BitWidthTooLarge,
  RunTooLong,
  RunTooWide,
  LevelTooHigh,
  IndexOutOfRange,
  ValueTooLong,
  BadDeltas,
  BadLength,
  BadAlp,
  BadSnappy,
  BadZstd,
  LengthsDiffer,
  ListNotBegun,
  IntegerTooWide,
  DecimalTooWide,
}
