// What a format of text gives to `readFiles`.
import type { Advice } from '../../advice.js';
import { bytesPerWindow } from '../../ingest/batch-size.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { StoredText } from '../../storage/stored-text.js';
import type { TextChunk } from './text-chunk.js';
import type { Recode } from './window.js';

/** An encoding is guessed from this many bytes, starting at the first that is not ASCII. */
export const ENCODING_SAMPLE_BYTES = 2 ** 15;

/** The lines that may follow a file's last record. */
export interface Footer {
  readonly maxBytes: number;
  /** Where it starts in `bytes`, which start with a record. Unless they are final, where it may yet turn out to. */
  start(bytes: Uint8Array, isFinal: boolean): number;
  onSkip(bytes: Uint8Array, line: number): void;
  /** Is shown the file's last records and the footer below them, which start on `line`. */
  onEnd?(bytes: Uint8Array, line: number): void;
  /** For the same bytes: what would leave out the record on `badLine`, if that belongs to the footer. */
  adviseOn?(badLine: number, bytes: Uint8Array, line: number): Advice | undefined;
}

/** A file of text: UTF-8 without a byte order mark, cut anywhere. */
export interface TextFile {
  readonly name?: string;
  readonly chunks: AsyncIterable<Uint8Array>;
  /** Whether a chunk's bytes stay as they are. Otherwise they are copied before the next is pulled. */
  readonly lasts?: (chunk: Uint8Array) => boolean;
  /** The same text on disk. Without it, all text is held until the schema is settled. */
  readonly stored?: StoredText;
  readonly firstLine?: number;
  readonly footer?: Footer;
  /** For a file that may yet turn out not to be UTF-8: judges `bytes` from `first` on, which is on `line`. */
  readonly guessEncoding?: (bytes: Uint8Array, first: number, line: number) => Promise<Recode | undefined>;
  readonly isEmpty?: boolean;
  /** What the top of the file suggests for an error on `badLine`. */
  readonly adviseOn?: (badLine: number) => Advice | undefined;
  /** Is shown all of the text, and some of it twice. That keeps the reading on one thread. */
  readonly onText?: (bytes: Uint8Array) => void;
}

/** Reads one file, a chunk at a time. */
export interface Scanner {
  /** Takes in the whole records at the start of a chunk, and returns how many bytes it is done with. */
  scan(textChunk: TextChunk): number;
  /** Whether records are known to end at line breaks. */
  isByLines(): boolean;
}

/** A file whose chunks other threads read ahead of the scanner. */
export interface SharedFile extends TextFile {
  /** If the text from `offset` on was read well, takes in its rows, and its chunks go on after them. */
  takeOver?(offset: number, line: number, mustBeAscii: boolean): Promise<{ length: number; lines: number } | undefined>;
}

/**
 * The first place after `offset` at which a window of a stored text ends. These are fixed, so that a file gives the same
 * batches on any number of threads. They are a little under a window apart, which leaves room for a record that is cut.
 */
export function windowEnd({ start }: StoredText, offset: number, { lanes }: LaneTree): number {
  const step = Math.ceil((bytesPerWindow(lanes.length) * 31) / 32);
  return (Math.floor((start + offset) / step) + 1) * step - start;
}
