import type { ColumnChunk, ColumnMetaData, RowGroup } from 'hyparquet';
import { advise, theOption } from '../../../advice.js';
import type { Contents } from '../../../columns/contents.js';
import { keepDecoded } from '../../../columns/size.js';
import { type FaultDetails, RowforgeError } from '../../../errors.js';
import type { Account } from '../../../memory.js';
import { Pacer } from '../../../pacer.js';
import type { Input, RandomAccess } from '../../../storage/source.js';
import type { ByteRange } from '../../../storage/store.js';
import { fieldPath } from '../../../types/index.js';
import { asDamage, check, decoding, expansionCounter, MAX_OFFSET } from '../../arrow/faults.js';
import type { ArrowArray } from '../../arrow/foreign.js';
import { type Importer, importerOf, joinContents } from '../../arrow/importer.js';
import { readSchemaInput } from '../../arrow/match.js';
import type { FileSettings } from '../../columnar/files.js';
import { type ParquetEngine, returnParquetEngine, takeParquetEngine } from '../engine.js';
import { OMITTED_KEY } from '../format.js';
import { GEO_KEY, withGeometries, withSummariesNoted } from '../geo.js';
import { assembleArray, type ChunkSource } from './assemble.js';
import { readChunk } from './chunk.js';
import type { Leaf } from './fields.js';
import { type ParquetFooter, readFooter } from './footer.js';
import { withOmittedFields } from './omitted.js';

/** Yields the schema with no rows, and then each row group. Only the chunks of the columns in use are fetched. */
export async function* readFile(input: Input, settings: FileSettings): AsyncGenerator<Contents> {
  const account = settings.budget?.account();
  try {
    const access = await input.randomAccess();
    yield* readRowGroups(access, await readFooter(access, settings, account), settings);
  } finally {
    account?.set(0);
  }
}

async function* readRowGroups(
  access: Required<RandomAccess>,
  footer: ParquetFooter,
  settings: FileSettings,
): AsyncGenerator<Contents> {
  const { file, signal, budget } = settings;
  const importer = importerOfFooter(footer, settings);
  budget?.scratch.set(0);
  yield joinContents(importer.schema, []);
  const pacer = new Pacer(signal);
  const fetched = budget?.account();

  const counters = { countBytes: expansionCounter(settings, file), countPageBytes: expansionCounter(settings, file) };
  // In the order of the file, so that neighbours are fetched together.
  const used = [...importer.used].sort((a, b) => a - b);
  const placeOf = (name: string) => ({ file, path: fieldPath('', name) });
  let firstRow = 0;

  async function readGroup({ columns }: RowGroup, length: number, engine: ParquetEngine): Promise<ArrowArray[]> {
    const ranges = used.flatMap((index) => {
      const { field, leaves } = footer.parquetFields[index];
      const place = placeOf(field.name);
      return decoding(place, () => leaves.map((leaf) => chunkRangeOf(columns[leaf.index], leaf, footer, place)));
    });
    const nextRange = rangeReader(access, ranges, fetched);
    const context = { ...counters, engine, file, pacer };
    // What the source or the signal throws says nothing of the file's bytes.
    let isFetching = false;
    const source: ChunkSource = {
      engine,
      async read(leaf) {
        isFetching = true;
        signal?.throwIfAborted();
        const bytes = await nextRange();
        isFetching = false;
        return readChunk(bytes, columns[leaf.index].meta_data as ColumnMetaData, leaf, context);
      },
      refuse(leaf, row, reason, advice) {
        const path = leaf.path.reduce(fieldPath, '');
        throw new RowforgeError('VALUE_OUT_OF_BOUNDS', reason, { file, row: firstRow + row, path, advice });
      },
    };
    const arrays: ArrowArray[] = [];
    for (const index of used) {
      const parquetField = footer.parquetFields[index];
      try {
        arrays[index] = await assembleArray(parquetField, length, source);
      } catch (cause) {
        throw isFetching || (signal?.aborted && cause === signal.reason)
          ? cause
          : asDamage(cause, placeOf(parquetField.field.name));
      }
    }
    return arrays;
  }

  const engine = takeParquetEngine(budget);
  if (budget) engine.onCopyOut = (size) => budget.scratch.add(size);
  try {
    for (const group of footer.rowGroups) {
      const length = Number(group.num_rows);
      if (length === 0) continue;
      if (length > MAX_OFFSET) counters.countBytes(length);
      const part = withSummariesNoted(importer.next(length, await readGroup(group, length, engine)));
      fetched?.set(0);
      keepDecoded(budget, part.batches);
      yield part;
      if (pacer.isDue(0)) await pacer.pause();
      firstRow += length;
    }
  } finally {
    returnParquetEngine(engine);
  }
}

function importerOfFooter({ parquetFields, keys, rowCount }: ParquetFooter, settings: FileSettings): Importer {
  const fields = parquetFields.map((parquetField) => parquetField.field);
  const metadata = new Map(keys);
  // A declared schema brings the metadata of its own fields.
  const geo = readSchemaInput(settings).declared ? undefined : keys.get(GEO_KEY);
  const described = geo === undefined ? undefined : withGeometries(fields, geo);
  if (described) metadata.delete(GEO_KEY);
  return withOmittedFields(described ?? fields, keys.get(OMITTED_KEY), settings.file, (all) =>
    importerOf(all, { metadata, length: rowCount }, settings),
  );
}

/** The bytes of a column chunk, once the footer's two accounts of it are seen to agree. */
function chunkRangeOf(chunk: ColumnChunk, leaf: Leaf, footer: ParquetFooter, place: FaultDetails): ByteRange {
  const { meta_data: meta, file_path, crypto_metadata } = chunk;
  if (crypto_metadata) {
    const advice = advise`Leave it out with ${theOption('columns')}.`;
    throw new RowforgeError('UNSUPPORTED_FEATURE', 'the column is encrypted.', { ...place, advice });
  }
  check(meta && !file_path, 'a column is in another file');
  const isSame = meta.type === leaf.element.type && meta.path_in_schema.at(-1) === leaf.element.name;
  check(isSame && meta.path_in_schema[0] === leaf.path[0], 'a column does not match the schema');
  // Some writers give 0 for the offset of a dictionary that is not there.
  const start = Math.min(Number(meta.dictionary_page_offset || Infinity), Number(meta.data_page_offset));
  const end = start + Number(meta.total_compressed_size);
  check(start >= 4 && start <= end && end <= footer.start, 'a column lies outside the file');
  return { start, end: Math.min(end + footer.chunkSlack, footer.start) };
}

/** Neighbouring chunks are fetched together up to this size, since a wide table has thousands of small ones. */
const MAX_JOINED_BYTES = 2 ** 21;

/** Gives the bytes of each of `ranges` in turn, and fetches no others. Each is good until the next is asked for. */
function rangeReader(
  access: Required<RandomAccess>,
  ranges: readonly ByteRange[],
  account?: Account,
): () => Promise<Uint8Array> {
  let next = 0;
  let held: ByteRange & { readonly bytes: Uint8Array } = { start: 0, end: 0, bytes: new Uint8Array() };
  return async () => {
    const { start, end } = ranges[next++];
    if (start < held.start || end > held.end) {
      let last = end;
      for (let i = next; ranges[i]?.start === last && ranges[i].end - start <= MAX_JOINED_BYTES; i++)
        last = ranges[i].end;
      account?.set(last - start);
      held = { start, end: last, bytes: await access.borrow(start, last) };
    }
    return held.bytes.subarray(start - held.start, end - held.start);
  };
}
