/** A run of bytes in a text. */
export interface TextRange {
  readonly offset: number;
  readonly length: number;
}

/** A text as the open file has it. */
export interface OpenText {
  /** What tells another thread where the text is. It survives a structured clone. */
  readonly place: unknown;
  /** Its size by now, which is never less than it was. */
  size(): number;
  read(range: TextRange, buffer?: Uint8Array): Uint8Array;
}

/** Text that lies on disk as it is scanned, so that any range can be read again, and by any thread. */
export interface StoredText {
  readonly size: number;
  /** The bytes of the file that come before it. */
  readonly start: number;
  /** For a first reading out of order, which like one in order goes on if the file is renamed, replaced or touched. */
  whileOpen(): OpenText;
  /** Fails if the file has changed, other than by growing. The bytes go to `buffer` if there is one. */
  read(range: TextRange, buffer?: Uint8Array): Uint8Array;
  /** Reports progress up to an offset, and throws if the reading was aborted. */
  reach(offset: number): void;
}
