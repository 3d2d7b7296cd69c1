import type { Skipping } from '../columns/bounds.js';
import type { Contents } from '../columns/contents.js';
import type { FileDescription } from '../formats/file-format.js';
import type { ReadSettings } from '../ingest/settings.js';
import type { Input } from '../storage/source.js';

export type FolderSettings = ReadSettings & Skipping & { readonly columns?: readonly string[] };

/** How the files of a folder are read. */
export interface FolderFormat<Given> {
  read(inputs: AsyncIterable<Input>, settings: Given): AsyncIterable<Contents>;
  /** Such a reader calls `onFileEnd` and `onBatch`. Any other gives the rows of one file before it pulls the next. */
  readonly isText: boolean;
  /** For a format whose files may say what types their keys have. */
  readSchema?(inputs: AsyncIterable<Input>, settings: Given): Promise<FileDescription>;
}
