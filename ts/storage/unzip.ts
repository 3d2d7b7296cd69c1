import { type FileEntry, Reader, ZipReader } from '@zip.js/zip.js/lib/zip-core-custom.js';
import { RowforgeError } from '../errors.js';
import { listed, preview } from '../printable.js';
import { concat } from './chunks.js';
import type { Compressed } from './compressed.js';
import { inMemory, type RandomAccess } from './origin.js';
import { ignore, pull } from './pull.js';

/** What macOS adds to an archive. */
const FINDER_FILE = /^__MACOSX\/|(^|\/)\.DS_Store$/;
/** The member that makes an archive a spreadsheet, and what that is then called. */
const WORKBOOKS: readonly (readonly [RegExp, string])[] = [
  [/^xl\/workbook\.(xml|bin)$/, 'an Excel workbook'],
  [/^content\.xml$/, 'an OpenDocument file'],
  [/^Index\/Document\.iwa$/, 'a Numbers file'],
];
const STORED = 0;
const DEFLATED = 8;

class Archive extends Reader<RandomAccess> {
  /** A failure to read, or an abort, which is not the archive's fault. */
  failure: { readonly cause: unknown } | undefined;
  readonly #access: RandomAccess;

  constructor(access: RandomAccess) {
    super(access);
    this.#access = access;
    this.size = access.byteLength;
  }

  override async readUint8Array(start: number, length: number): Promise<Uint8Array> {
    if (start < 0 || start >= this.size) return new Uint8Array();
    try {
      return new Uint8Array(await this.#access.slice(start, Math.min(start + length, this.size)));
    } catch (cause) {
      this.failure = { cause };
      throw cause;
    }
  }
}

/** The bytes of the one file in a zip archive. Its list of files is at its end, so a stream is first read whole. */
export async function* unzip(compressed: Compressed): AsyncGenerator<Uint8Array> {
  const { bytes, open, corrupt } = compressed;
  let access = await open();
  if (!access) {
    const chunks: Uint8Array[] = [];
    for await (const chunk of bytes) chunks.push(new Uint8Array(chunk));
    access = inMemory(concat(chunks));
  }
  const archive = new Archive(access);
  try {
    const reader = new ZipReader(archive, { useWebWorkers: false, checkCrc32: true });
    const entries = await reader.getEntries();
    const entry = onlyFile(
      entries.filter((one) => !one.directory),
      compressed,
    );
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
    const written = entry.getData(writable);
    // A failure before the first byte leaves the stream open.
    written.catch((cause) => writable.abort(cause)).catch(ignore);
    yield* pull(readable);
    await written;
  } catch (cause) {
    throw archive.failure ? archive.failure.cause : cause instanceof RowforgeError ? cause : corrupt(cause);
  }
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
