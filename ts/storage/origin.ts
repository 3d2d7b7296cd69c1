import type { Pullable } from './pull.js';
import type { StoredText } from './stored-text.js';

/** Bytes that can be read in any order. `end` defaults to `byteLength`. */
export interface RandomAccess {
  readonly byteLength: number;
  slice(start: number, end?: number): Promise<ArrayBuffer>;
  /** The same without a buffer of their own, so they are good only until the next call. */
  borrow?(start: number, end: number): Promise<Uint8Array>;
  close(): Promise<void>;
}

/** Random access to a source of ours. */
export interface OpenedOrigin extends RandomAccess {
  /** For a file on disk: what tells another thread where it is, as `OpenText.place` does. */
  readonly place?: () => Promise<unknown>;
}

/** What each kind of source comes down to: stored bytes, and what is known about them. */
export interface Origin {
  readonly name?: string;
  /** The folders between the root that was given and the file. */
  readonly folders?: readonly string[];
  /** The folders of the root itself, as it was given. */
  readonly rootFolders?: readonly string[];
  /** The entries that were passed over in finding all the origins. */
  readonly skipped?: readonly string[];
  /** Whether the user gave its name, so that it was not found by listing a folder. */
  readonly isNamed?: boolean;
  readonly size?: number;
  /** Set if it cannot be read again. */
  readonly isOneShot?: true;
  /** Set for the caller's own iterable, which is free to fill one buffer again and again. */
  readonly reusesChunks?: boolean;
  /** The buffer of a source that is all in memory. */
  readonly buffer?: ArrayBufferLike;
  read(borrow: boolean): Pullable<unknown>;
  readonly storedText?: (start: number) => Omit<StoredText, 'reach'>;
  /** `isSelective` says that only some of the bytes will be asked for. */
  open?(isSelective?: boolean): Promise<OpenedOrigin> | OpenedOrigin | undefined;
}

export function inMemory(bytes: Uint8Array): Required<RandomAccess> {
  return {
    byteLength: bytes.length,
    slice: async (start, end) => bytes.slice(start, end).buffer,
    borrow: async (start, end) => bytes.subarray(start, end),
    close: async () => {},
  };
}
