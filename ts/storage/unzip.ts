import { type Entry, type FileEntry, Reader, ZipReader } from '@zip.js/zip.js/lib/zip-core-custom.js';
import { RowforgeError } from '../errors.js';
import type { MemoryBudget } from '../memory.js';
import { listed, preview } from '../printable.js';
import { gather } from './chunks.js';
import type { Compressed } from './compressed.js';
import { inMemory, type RandomAccess } from './origin.js';
import { ignore, pull } from './pull.js';
import { GZIP_HEADER, gunzipped } from './web-gunzip.js';

/** What macOS adds to an archive. */
const FINDER_FILE = /^__MACOSX\/|(^|\/)\.DS_Store$/;
/** The member that makes an archive a spreadsheet, and what that is then called. */
const WORKBOOKS: readonly (readonly [RegExp, string])[] = [
  [/^xl\/workbook\.(xml|bin)$/, 'an Excel workbook'],
  [/^content\.xml$/, 'an OpenDocument file'],
  [/^Index\/Document\.iwa$/, 'a Numbers file'],
];
/** What zip.js keeps of each member. */
const ENTRY_BYTES = 2 ** 13;
const STORED = 0;
const DEFLATED = 8;

class Archive extends Reader<RandomAccess> {
  /** A failure to read, or an abort, which is not the archive's fault. */
  failure: { readonly cause: unknown } | undefined;
  readonly #access: RandomAccess;
  readonly #budget: MemoryBudget | undefined;

  constructor(access: RandomAccess, budget: MemoryBudget | undefined) {
    super(access);
    this.#budget = budget;
    this.#access = access;
    this.size = access.byteLength;
  }

  override async readUint8Array(start: number, length: number): Promise<Uint8Array> {
    if (start < 0 || start >= this.size) return new Uint8Array();
    try {
      this.#budget?.check(Math.min(length, this.size - start));
      return new Uint8Array(await this.#access.slice(start, Math.min(start + length, this.size)));
    } catch (cause) {
      this.failure = { cause };
      throw cause;
    }
  }
}

/** The bytes of the one file in a zip archive. Its list of files is at its end, so a stream is first read whole. */
export async function* unzip(compressed: Compressed): AsyncGenerator<Uint8Array> {
  const { bytes, open, corrupt, budget } = compressed;
  const account = budget?.account();
  const archive = new Archive((await open()) ?? inMemory(await gather(copiesOf(bytes), account)), budget);
  try {
    const reader = new ZipReader(archive, { useWebWorkers: false });
    const entries: Entry[] = [];
    for await (const entry of reader.getEntriesGenerator()) {
      account?.add(ENTRY_BYTES);
      entries.push(entry);
    }
    const entry = onlyFile(
      entries.filter((one) => !one.directory),
      compressed,
    );
    yield* entry.compressionMethod === STORED ? dataOf(entry, false) : gunzipped(asGzip(entry), corrupt, budget);
  } catch (cause) {
    throw archive.failure ? archive.failure.cause : cause instanceof RowforgeError ? cause : corrupt(cause);
  } finally {
    account?.set(0);
  }
}

async function* copiesOf(borrowed: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of borrowed) yield new Uint8Array(chunk);
}

/** The bytes of a member, and with `passThrough` those that are stored for it. */
async function* dataOf(entry: FileEntry, passThrough: boolean): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const written = entry.getData(writable, { passThrough, checkCrc32: !passThrough });
  // A failure before the first byte leaves the stream open.
  written.catch((cause) => writable.abort(cause)).catch(ignore);
  yield* pull(readable);
  await written;
}

/**
 * A deflated member as a gzip file, which has the same data and the same checksum. In a Worker, zip.js would expand all
 * of a member however slowly it is read.
 */
async function* asGzip(entry: FileEntry): AsyncGenerator<Uint8Array> {
  yield Uint8Array.from(GZIP_HEADER);
  yield* dataOf(entry, true);
  yield new Uint8Array(Uint32Array.of(entry.crc32 ?? 0, entry.uncompressedSize).buffer);
}

function onlyFile(entries: readonly FileEntry[], { file }: Compressed): FileEntry {
  const refusal = (reason: string, advice = 'Unpack it first.'): RowforgeError =>
    new RowforgeError('FAILED_READ_FILE', reason, { file, advice });
  const files = entries.filter(({ filename }) => !FINDER_FILE.test(filename));
  const names = files.map(({ filename }) => filename);
  const [, workbook] = WORKBOOKS.find(([member]) => names.some((name) => member.test(name))) ?? [];
  if (workbook && files.length > 1) throw refusal(`this is ${workbook}.`, 'Save the sheet as CSV.');
  if (files.length !== 1) {
    const found = files.length === 0 ? 'no file' : `${files.length} files: ${listed(names.map(preview))}`;
    throw refusal(`this zip archive has ${found}.`, 'Only an archive of one file is read. Unpack the others first.');
  }
  const [entry] = files;
  if (entry.encrypted) throw refusal('this zip archive has a password.');
  if (entry.compressionMethod !== STORED && entry.compressionMethod !== DEFLATED) {
    throw refusal(`this zip archive uses compression method ${entry.compressionMethod}, and only Deflate is read.`);
  }
  return entry;
}
