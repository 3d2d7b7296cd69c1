import type { Contents } from '../columns/contents.js';
import type { ReadSettings } from '../ingest/settings.js';
import type { Rule } from '../options.js';
import type { Signature } from '../storage/foreign-files.js';
import type { Input, SourceOptions } from '../storage/source.js';
import type { TaskName } from '../threads/threads.js';
import type { StructType } from '../types/index.js';
import type { WarningLog } from '../warnings.js';

/** A file's own keys and values. */
export type FileMetadata = ReadonlyMap<string, string>;

/** Makes the bytes of one file. Text has no place for `metadata`. */
export type Encode = (
  parts: AsyncIterable<Contents>,
  warnings: WarningLog,
  metadata?: FileMetadata,
) => AsyncGenerator<Uint8Array>;

/** What one file says of its columns. */
export interface FileDescription {
  readonly schema: StructType;
  readonly metadata?: FileMetadata;
}

export interface Encoder {
  readonly rules: Readonly<Record<string, Rule>>;
  readonly encode: Encode;
  /** What other threads can do for it. */
  readonly threadTask?: TaskName;
}

/** Where a file is going. */
export interface WriteTarget {
  readonly isNamed: boolean;
  /** Whether it will lie beside the files of other writes. */
  readonly isAppended: boolean;
}

/** All that the rest of rowforge knows of a format. Its `read` and `encoder` may load their code on first use. */
export interface FileFormat<ReadOptions, WriteOptions> {
  readonly extension: RegExp;
  /** A binary format has one. Text has none, and its files are inferred as one. */
  readonly signature?: Signature;
  readonly readRules: Readonly<Record<string, Rule>>;
  read(inputs: AsyncIterable<Input>, settings: ReadSettings & SourceOptions & ReadOptions): AsyncIterable<Contents>;
  /** Whether, even under a declared schema, what one file shows may decide how the values of the next are read. */
  learnsAcrossFiles?(options: ReadOptions): boolean;
  /** What its files keep of their columns: their types, the kinds of JSON, or only their names. */
  readonly stores: 'types' | 'kinds' | 'names';
  /** Looks at no more of one file than it must. A column of text that has no value in the first rows is `void`. */
  readSchema(
    inputs: AsyncIterable<Input>,
    settings: ReadSettings & SourceOptions & ReadOptions,
  ): Promise<FileDescription>;
  encoder(options: WriteOptions, target: WriteTarget): Promise<Encoder>;
}

type Read<Options> = FileFormat<Options, never>['read'];

/** A `read` whose code is loaded on first use. Later calls go straight to it, as `import()` takes longer than ten rows. */
export function readOnFirstUse<Options>(load: () => Promise<Read<Options>>): Read<Options> {
  let loaded: Read<Options> | undefined;
  async function* afterLoading(...given: Parameters<Read<Options>>): AsyncGenerator<Contents> {
    loaded = await load();
    yield* loaded(...given);
  }
  return (...given) => (loaded ?? afterLoading)(...given);
}
