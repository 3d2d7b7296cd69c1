import { RowforgeError } from '../errors.js';
import type { StoredText } from '../ingest/index.js';

/** A path as text, or a `file:` URL. */
export type Path = string | URL;

/** A file that a path, folder or glob stands for. */
export interface FoundFile {
  readonly name: string;
  /** The folders between the root that was given and the file. */
  readonly folders: readonly string[];
  /** Absent for a pipe or a device, which can only be read from start to end. */
  readonly size?: number;
}

/** Bytes that can be read in any order. `end` defaults to `byteLength`. */
export interface RandomAccess {
  readonly byteLength: number;
  slice(start: number, end?: number): Promise<ArrayBuffer>;
  close(): Promise<void>;
}

/** One file of a folder that is being written. */
export interface FolderFile {
  readonly folders: readonly string[];
  readonly name: string;
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** What a runtime with files provides. Its entry point installs one, so that nothing else imports `node:` modules. */
export interface FileSystem {
  /** The files of a path, folder or glob, in order of name. There is at least one. */
  find(path: Path): Promise<FoundFile[]>;
  /** With `borrow`, a chunk is overwritten once the next is pulled. */
  read(file: FoundFile, borrow: boolean): AsyncIterable<Uint8Array>;
  /** The text from `start` on, of a file that `read` has begun. */
  storedText(file: FoundFile, start: number): Omit<StoredText, 'reach'>;
  open(file: FoundFile): Promise<RandomAccess>;
  /** Puts `chunks` under `path` in one step, or leaves what was there. */
  replace(path: Path, chunks: AsyncIterable<Uint8Array>): Promise<void>;
  /** The same for a folder of `files`. One that is not empty is replaced only with `overwrite`. */
  replaceFolder(path: Path, files: AsyncIterable<FolderFile>, overwrite: boolean): Promise<void>;
  /** Gunzip by zlib itself, which takes a chunk without a copy and tells where its data ended. */
  gunzip(chunks: AsyncIterable<Uint8Array>, corrupt: (cause: unknown) => Error): AsyncIterable<Uint8Array>;
}

export let fileSystem: FileSystem | undefined;

export function useFileSystem(files: FileSystem): void {
  fileSystem = files;
}

export const isPath = (value: unknown): value is Path => typeof value === 'string' || value instanceof URL;

export function requireFileSystem(advice: string): FileSystem {
  if (fileSystem) return fileSystem;
  throw new RowforgeError('NO_FILE_SYSTEM', 'a string is a path, and this runtime has no file system.', { advice });
}
