import type { Contents } from '../columns/contents.js';
import { internalSettings } from '../columns/with-warnings.js';
import { RowforgeError } from '../errors.js';
import { readFile } from '../formats/parquet/index.js';
import type { Limits } from '../limits.js';
import type { Budgeted } from '../memory.js';
import type { Origin } from '../storage/origin.js';
import { openOrigins } from '../storage/source.js';
import type { Store } from '../storage/store.js';
import type { StructType } from '../types/index.js';

/** A store that is rooted at a table's folder, with the limits on what is read from it. */
export type TableStore = Store & { readonly limits: Limits; readonly threads?: number };

/** The row groups of a file under `schema`. What the file lacks is null, and what the schema lacks is left out. */
export async function* readParquet(
  store: TableStore,
  name: string,
  schema: StructType,
  { opened, signal, budget }: { readonly opened?: Origin; readonly signal?: AbortSignal } & Budgeted = {},
): AsyncGenerator<Contents> {
  const origin = opened ?? (await store.open(name));
  if (!origin) throw new RowforgeError('PATH_NOT_FOUND', `'${store.describe(name)}' does not exist.`);
  const { limits, threads } = store;
  // The log's schema overrules the file's, so no difference between them calls for a warning.
  const settings = internalSettings({
    ...limits,
    threads,
    schema,
    signal,
    budget,
    file: origin.name,
    onlyByName: true,
  });
  for await (const input of openOrigins(() => [origin], settings)) {
    for await (const part of readFile(input, settings, true)) if (part.batches.length > 0) yield part;
  }
}
