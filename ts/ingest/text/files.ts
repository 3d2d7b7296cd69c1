import type { Contents } from '../../columns/contents.js';
import { limitExceeded } from '../../limits.js';
import { Ingestion } from '../ingestion.js';
import type { LaneTree, Medium } from '../lanes/tree.js';
import type { ReadSettings } from '../objects.js';
import { tuning } from '../tuning.js';
import { Passage } from './passage.js';
import type { StoredText } from './stored.js';
import { TextWindow } from './window.js';

/** A file of text: UTF-8 without a byte order mark, cut anywhere. */
export interface TextFile {
  readonly name?: string;
  readonly chunks: AsyncIterable<Uint8Array>;
  /** Whether a chunk's bytes stay as they are. Otherwise they are copied before the next is pulled. */
  readonly lasts?: (chunk: Uint8Array) => boolean;
  /** The same text on disk. Without it, all text is held until the schema is settled. */
  readonly stored?: StoredText;
  readonly firstLine?: number;
  /** If the first bytes that are not ASCII are not UTF-8 either, the file is Windows-1252. */
  readonly legacyFallback?: boolean;
}

/** Reads one file, a passage at a time. */
export interface Scanner {
  /** Takes in the whole records at the start of a passage, and returns how many bytes it is done with. */
  scan(passage: Passage): number;
  /** Whether records are known to end at line breaks. */
  isByLines(): boolean;
}

/** A file whose chunks other threads read ahead of the scanner. */
export interface SharedFile extends TextFile {
  /** If the next chunk was read well, takes in its rows and passes over it. */
  takeOver?(line: number, mustBeAscii: boolean): Promise<{ length: number; lines: number } | undefined>;
}

type Share = (file: TextFile, scanner: Scanner, ingestion: Ingestion, threads: number) => SharedFile;
let share: Share | undefined;

/** Makes the `threads` option work. Only Node's entry point does, so other bundles do not carry the code. */
export function useThreads(shareFile: Share): void {
  share = shareFile;
}

/** A stream that has waited this long for a chunk hands on what it has. */
const PATIENCE_MS = 50;

/** Reads files under one schema: all as one part, or with `sampleRows` as a stream of parts. */
export async function* readFiles<File extends TextFile>(
  files: AsyncIterable<File>,
  settings: ReadSettings & { readonly threads?: number },
  medium: Medium,
  scannerFor: (file: File, ingestion: Ingestion) => Scanner,
): AsyncGenerator<Contents> {
  const { schema, sampleRows, threads = 1, conflicts = 'string' } = settings;
  const streams = sampleRows !== undefined;
  const ingestion = new Ingestion(schema, { ...settings, conflicts }, medium, sampleRows);
  try {
    let yielded = false;
    for await (const file of files) {
      const scanner = scannerFor(file, ingestion);
      const source = threads > 1 && share ? share(file, scanner, ingestion, threads) : file;
      for await (const _ of scanFile(source, scanner, ingestion, streams)) {
        if (!streams || !ingestion.hasOutput) continue;
        yielded = true;
        yield ingestion.take();
      }
    }
    if (!yielded) yield ingestion.take();
  } finally {
    ingestion.close();
  }
}

/** Scans a window at a time, and pauses after each. */
async function* scanFile(
  file: SharedFile,
  scanner: Scanner,
  ingestion: Ingestion,
  streams: boolean,
): AsyncGenerator<void> {
  const window = new TextWindow(file.chunks, file.lasts);
  const { settings } = ingestion.tree;
  const longest = settings.maxRecordBytes + tuning.windowBytes;
  let line = file.firstLine ?? 1;
  let mayBeWestern = file.legacyFallback ?? false;
  let isRecoded = false;
  /** Recoded text is no longer what is on disk. */
  const stored = (): StoredText | undefined => (isRecoded ? undefined : file.stored);

  async function fill(): Promise<void> {
    // A record that is cut short is scanned again, so the window must grow by a factor to keep that linear.
    const least = Math.min(3 * window.length, longest) + 1;
    const most = file.takeOver ? Infinity : Math.max(least, tuning.windowBytes);
    // A stream's first parts come early, and grow as it shows that there is more.
    const enough = file.takeOver ? least : streams ? Math.max(least, Math.min(window.offset / 8, most)) : most;
    const started = Date.now();
    do await window.pull(most, !ingestion.isSettled && !stored());
    while (!window.isFinal && window.length < (streams && Date.now() - started > PATIENCE_MS ? least : enough));
  }

  function scan(): void {
    const passageNow = (): Passage => new Passage(window.bytes, window.isFinal, file.name, line);
    let passage = passageNow();
    const encoding = mayBeWestern ? encodingOf(passage, ingestion.tree) : 'utf-8';
    mayBeWestern = encoding === undefined;
    if (encoding === 'windows-1252') {
      window.recodeAsWestern();
      isRecoded = true;
      passage = passageNow();
    }
    const consumed = scanner.scan(passage);
    line = passage.lineAt(ingestion.tree, consumed);
    const text = stored();
    if (text && !window.isFinal) passage.forget(text, window.offset);
    window.consume(consumed);
  }

  try {
    while (!window.isFinal) {
      const taken = file.takeOver && window.length === 0 && (await file.takeOver(line, mayBeWestern || isRecoded));
      if (taken) {
        line += taken.lines;
        window.consume(taken.length);
      } else {
        await fill();
        scan();
      }
      if (window.length > longest) {
        throw limitExceeded('maxRecordBytes', settings, { file: file.name, line, row: ingestion.rows });
      }
      yield;
    }
  } finally {
    await window.close();
  }
}

/** What the first character that is not ASCII shows, once all of it is in the window. */
function encodingOf(passage: Passage, tree: LaneTree): 'utf-8' | 'windows-1252' | undefined {
  const { kernels } = tree.engine;
  const start = passage.load(tree);
  const end = start + passage.bytes.length;
  const first = kernels.findNonAscii(start, end);
  if (first === end) return undefined;
  if (kernels.findInvalidUtf8(first, first + 1) !== first) return 'utf-8';
  // A byte that is ASCII, as the end of a row is, cannot be part of a character that was cut short.
  const mayContinue = end - first < 4 && passage.bytes.subarray(first - start).every((byte) => byte >= 0x80);
  return mayContinue && !passage.isFinal ? undefined : 'windows-1252';
}
