import type { Contents } from '../../columns/contents.js';
import { limitExceeded } from '../../limits.js';
import { Ingestion } from '../ingestion.js';
import type { LaneTree, Medium } from '../lanes/tree.js';
import type { ReadSettings } from '../objects.js';
import { tuning } from '../tuning.js';
import { Passage } from './passage.js';
import { TextWindow } from './window.js';

/** A file of text: UTF-8 without a byte order mark, cut anywhere. */
export interface TextFile {
  readonly name?: string;
  readonly chunks: AsyncIterable<Uint8Array>;
  /** Whether a chunk's bytes stay as they are. Otherwise they are copied before the next is pulled. */
  readonly lasts?: (chunk: Uint8Array) => boolean;
  readonly firstLine?: number;
  /** If the first bytes that are not ASCII are not UTF-8 either, the file is Windows-1252. */
  readonly legacyFallback?: boolean;
}

/** Takes in the whole records at the start of a passage, and returns how many bytes it is done with. */
export type Scan = (passage: Passage) => number;

/** A stream that has waited this long for a chunk hands on what it has. */
const PATIENCE_MS = 50;

/** Reads files under one schema: all as one part, or with `sampleRows` as a stream of parts. */
export async function* readFiles<File extends TextFile>(
  files: AsyncIterable<File>,
  settings: ReadSettings,
  medium: Medium,
  scannerFor: (file: File, ingestion: Ingestion) => Scan,
): AsyncGenerator<Contents> {
  const { schema, sampleRows, conflicts = 'string' } = settings;
  const streams = sampleRows !== undefined;
  const ingestion = new Ingestion(schema, { ...settings, conflicts }, medium, sampleRows);
  try {
    let yielded = false;
    for await (const file of files) {
      for await (const _ of scanFile(file, scannerFor(file, ingestion), ingestion, streams)) {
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
async function* scanFile(file: TextFile, scan: Scan, ingestion: Ingestion, streams: boolean): AsyncGenerator<void> {
  const window = new TextWindow(file.chunks, file.lasts);
  const { settings } = ingestion.tree;
  let line = file.firstLine ?? 1;
  let mayBeWestern = file.legacyFallback;
  try {
    while (!window.isFinal) {
      // A record that is cut short is scanned again, so the window must grow by a factor to keep that linear.
      const least = Math.min(3 * window.length, settings.maxRecordBytes + tuning.windowBytes) + 1;
      const most = Math.max(least, tuning.windowBytes);
      // A stream's first parts come early, and grow as it shows that there is more.
      const enough = streams ? Math.max(least, Math.min(window.offset / 8, most)) : most;
      const started = Date.now();
      do await window.pull(most, !ingestion.isSettled);
      while (!window.isFinal && window.length < (streams && Date.now() - started > PATIENCE_MS ? least : enough));

      let passage = new Passage(window.bytes, window.isFinal, file.name, line);
      if (mayBeWestern) {
        const encoding = encodingOf(passage, ingestion.tree);
        mayBeWestern = encoding === undefined;
        if (encoding === 'windows-1252') {
          window.recodeAsWestern();
          passage = new Passage(window.bytes, window.isFinal, file.name, line);
        }
      }
      const consumed = scan(passage);
      line = passage.lineAt(ingestion.tree, consumed);
      window.consume(consumed);
      if (window.length > settings.maxRecordBytes + tuning.windowBytes) {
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
