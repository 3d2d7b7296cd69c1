import type { Contents } from '../../columns/contents.js';
import type { ReadSettings } from '../../ingest/index.js';
import type { Input } from '../source.js';

export type FolderSettings = ReadSettings & { readonly columns?: readonly string[] };

export type Read<Given> = (inputs: AsyncIterable<Input>, settings: Given) => AsyncIterable<Contents>;

/** `read`, with any `key=value` folders as columns. The code for that is loaded only when there are some. */
export async function* readWithFolders<Given extends FolderSettings>(
  inputs: AsyncIterable<Input>,
  settings: Given,
  read: Read<Given>,
  isText = false,
): AsyncGenerator<Contents> {
  const rest = inputs[Symbol.asyncIterator]();
  try {
    const first = await rest.next();
    const again = (async function* () {
      for (let next = first; !next.done; next = await rest.next()) yield next.value;
    })();
    const { files }: Input = first.value;
    if (!files.some(({ folders }) => folders?.some((name) => /.=/s.test(name)))) return yield* read(again, settings);
    const { fileByFile, readPartitioned } = await import('./read.js');
    yield* readPartitioned(again, files, settings, isText ? fileByFile(read, inputs) : read);
  } finally {
    await rest.return?.();
  }
}
