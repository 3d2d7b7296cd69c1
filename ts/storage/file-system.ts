import type { StoreKey } from './store.js';

/** A path as text, or a URL of `file:`, `s3:` or `s3a:`. */
export type Path = string | URL;

/** What a runtime with files provides. Its entry point installs one, so that nothing else imports `node:` modules. */
export interface FileSystem {
  /** The disk, and the key of a path or of a `file:` URL on it. */
  locate(path: Path, isUrl: boolean): StoreKey;
  /** Brotli by its reference decoder, which is faster than a library's, and stops at `size` bytes. */
  unbrotli(bytes: Uint8Array, size: number): Uint8Array;
  gzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array>;
  /** Gunzip by zlib itself, which takes a chunk without a copy and tells where its data ended. */
  gunzip(chunks: AsyncIterable<Uint8Array>, corrupt: (cause: unknown) => Error): AsyncIterable<Uint8Array>;
}

export let fileSystem: FileSystem | undefined;

export function useFileSystem(files: FileSystem): void {
  fileSystem = files;
}
