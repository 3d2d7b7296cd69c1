import type { Advice } from '../../advice.js';
import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import { bytesPerWindow } from '../../ingest/batch-size.js';
import type { EmptyInstances } from '../../ingest/hidden-classes.js';
import { Ingestion } from '../../ingest/ingestion.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { ReadSettings } from '../../ingest/settings.js';
import type { SourceTraits } from '../../ingest/source-traits.js';
import { tuning } from '../../ingest/tuning.js';
import { limitExceeded } from '../../limits.js';
import { Pacer } from '../../pacer.js';
import type { StoredText } from '../../storage/stored-text.js';
import { TICK, withTicks } from '../../storage/ticks.js';
import { loadScanners } from '../../wasm/scanners.js';
import { emptyFile } from '../signatures.js';
import { offerLikelyEncodings } from './encoding.js';
import { putAdviceFirst } from './first-advice.js';
import { TextChunk } from './text-chunk.js';
import { type Recode, TextWindow } from './window.js';

/** An encoding is guessed from this many bytes, starting at the first that is not ASCII. */
export const ENCODING_SAMPLE_BYTES = 2 ** 15;

/** The lines that may follow a file's last record. */
export interface Footer {
  readonly maxBytes: number;
  /** Where it starts in `bytes`, which start with a record. Unless they are final, where it may yet turn out to. */
  start(bytes: Uint8Array, isFinal: boolean): number;
  onSkip(bytes: Uint8Array, line: number): void;
  /** Is shown the file's last records and the footer below them, which start on `line`. */
  onEnd?(bytes: Uint8Array, line: number): void;
  /** For the same bytes: what would leave out the record on `badLine`, if that belongs to the footer. */
  adviseOn?(badLine: number, bytes: Uint8Array, line: number): Advice | undefined;
}

/** A file of text: UTF-8 without a byte order mark, cut anywhere. */
export interface TextFile {
  readonly name?: string;
  readonly chunks: AsyncIterable<Uint8Array>;
  /** Whether a chunk's bytes stay as they are. Otherwise they are copied before the next is pulled. */
  readonly lasts?: (chunk: Uint8Array) => boolean;
  /** The same text on disk. Without it, all text is held until the schema is settled. */
  readonly stored?: StoredText;
  readonly firstLine?: number;
  readonly footer?: Footer;
  /** For a file that may yet turn out not to be UTF-8: judges `bytes` from `first` on, which is on `line`. */
  readonly guessEncoding?: (bytes: Uint8Array, first: number, line: number) => Promise<Recode | undefined>;
  readonly isEmpty?: boolean;
  /** What the top of the file suggests for an error on `badLine`. */
  readonly adviseOn?: (badLine: number) => Advice | undefined;
  /** Is shown all of the text, and some of it twice. That keeps the reading on one thread. */
  readonly onText?: (bytes: Uint8Array) => void;
}

/** Reads one file, a chunk at a time. */
export interface Scanner {
  /** Takes in the whole records at the start of a chunk, and returns how many bytes it is done with. */
  scan(textChunk: TextChunk): number;
  /** Whether records are known to end at line breaks. */
  isByLines(): boolean;
}

/** A file whose chunks other threads read ahead of the scanner. */
export interface SharedFile extends TextFile {
  /** If the next chunk was read well, takes in its rows and passes over it. */
  takeOver?(line: number, mustBeAscii: boolean): Promise<{ length: number; lines: number } | undefined>;
}

type Share = (file: TextFile, scanner: Scanner, ingestion: Ingestion, threads: number, streams: boolean) => SharedFile;
let share: Share | undefined;

/** Makes the `threads` option work. Only Node's entry point does, so other bundles do not carry the code. */
export function useThreads(shareFile: Share): void {
  share = shareFile;
}

const LF = 0x0a;

/** A stream that has waited this long for a chunk hands on what it has. */
const MAX_WAIT_MS = 50;
/** A stream hands on the rows of a window together, and their columns may be this many times as large as their text. */
const MAX_GROWTH = 256;

/** Reads files under one schema: all as one part, or with `sampleRows` as a stream of parts. */
export async function* readFiles<File extends TextFile>(
  files: AsyncIterable<File>,
  settings: ReadSettings & { readonly threads?: number; readonly signal?: AbortSignal },
  traits: SourceTraits & EmptyInstances,
  scannerFor: (file: File, ingestion: Ingestion) => Scanner,
): AsyncGenerator<Contents> {
  const { schema, sampleRows, threads = 1, conflicts = 'string', budget, scan } = settings;
  const streams = sampleRows !== undefined;
  const mayCutSample = streams && !scan && !settings.named.includes('sampleRows');
  const pacer = new Pacer(settings.signal);
  loadScanners();
  const ingestion = new Ingestion(
    schema,
    settings.conflicts ? settings : { ...settings, conflicts },
    traits,
    sampleRows,
  );
  /** The first file, while none has any text. */
  let empty: File | false | undefined;
  try {
    const wasSettled = ingestion.isSettled;
    let yielded = false;
    for await (const file of files) {
      empty = !!file.isEmpty && (empty ?? file);
      const scanner = scannerFor(file, ingestion);
      // A budget cannot see the memory of other threads.
      const source =
        threads > 1 && share && !budget && !file.onText ? share(file, scanner, ingestion, threads, streams) : file;
      for await (const isLate of scanFile(
        source,
        scanner,
        ingestion,
        pacer,
        streams,
        scan ? undefined : settings.maxDelayMs,
      )) {
        const isDue = isLate || (mayCutSample && !!budget?.isTight);
        if (isDue) ingestion.endWaiting();
        // From here on a scan holds no text, and it hands each batch on or drops it.
        if (scan?.firstSchema) budget?.releaseRows();
        const endsSample = isDue && !ingestion.isSettled && ingestion.rows > 0;
        if (!streams || !(ingestion.hasOutput || endsSample)) continue;
        yielded = true;
        yield ingestion.take();
      }
      settings.onFileEnd?.(ingestion.rows);
    }
    if (!streams) for (const bytes of ingestion.settleInSteps()) if (pacer.isDue(bytes)) await pacer.pause();
    // The last part of a scan tells that its schema has held.
    if (ingestion.end() && (!yielded || ingestion.hasOutput || (scan && !wasSettled))) yield ingestion.take();
  } catch (error) {
    const lacksRows = error instanceof RowforgeError && error.code === 'CANNOT_INFER_EMPTY_SCHEMA';
    throw empty && lacksRows ? emptyFile(empty.name, 'CANNOT_INFER_EMPTY_SCHEMA') : error;
  } finally {
    ingestion.close();
  }
}

/** Scans a window at a time, and pauses after each. It yields whether `maxDelayMs` has run out. */
async function* scanFile(
  file: SharedFile,
  scanner: Scanner,
  ingestion: Ingestion,
  pacer: Pacer,
  streams: boolean,
  maxDelayMs: number | undefined,
): AsyncGenerator<boolean> {
  let isDue = false;
  async function* ticking(ms: number): AsyncGenerator<Uint8Array> {
    for await (const chunk of withTicks(file.chunks, ms)) {
      isDue ||= chunk === TICK;
      yield chunk === TICK ? new Uint8Array() : chunk;
    }
  }
  const { settings } = ingestion.tree;
  const window = new TextWindow(
    maxDelayMs === undefined || file.stored ? file.chunks : ticking(maxDelayMs),
    file.lasts,
    settings.budget,
  );
  /** Unset once the encoding is known. */
  let { guessEncoding } = file;
  const longest = settings.maxRecordBytes + tuning.windowBytes + (guessEncoding ? ENCODING_SAMPLE_BYTES : 0);
  const affordable = streams ? Math.ceil(settings.maxMemoryBytes / MAX_GROWTH) : Infinity;
  let line = file.firstLine ?? 1;
  let isRecoded = false;
  /** Recoded text is no longer what is on disk. */
  const stored = (): StoredText | undefined => (isRecoded ? undefined : file.stored);

  async function fill(): Promise<void> {
    // A record that is cut short is scanned again, so the window must grow by a factor to keep that linear.
    const minBytes = Math.min(3 * window.length, longest) + 1;
    const maxBytes = file.takeOver
      ? Infinity
      : Math.max(minBytes, Math.min(bytesPerWindow(ingestion.tree.lanes.length), longest, affordable));
    // Topping a window up from one more chunk would cost a copy of all of it.
    const nearlyFull = Math.max(minBytes, maxBytes - maxBytes / 8);
    // A stream's first parts come early, and grow as it shows that there is more.
    const enough = file.takeOver
      ? minBytes
      : streams
        ? Math.max(minBytes, Math.min(window.offset / 8, nearlyFull))
        : nearlyFull;
    const started = Date.now();
    do await window.pull(maxBytes, !ingestion.isSettled && !stored());
    while (
      !window.isFinal &&
      !isDue &&
      window.length < (streams && Date.now() - started > MAX_WAIT_MS ? minBytes : enough)
    );
  }

  function scan(textChunk: TextChunk): void {
    const consumed = scanner.scan(textChunk);
    if (textChunk.isFinal) file.footer?.onEnd?.(window.bytes, line);
    line = textChunk.lineAt(ingestion.tree, consumed);
    const text = stored();
    if (text && !textChunk.isFinal) textChunk.forget(text, window.offset);
    if (!ingestion.isSettled && (!text || textChunk.isFinal)) window.countAsHeld(consumed);
    // Rows that wait for the order of a date's parts have a copy of their text.
    else if (ingestion.isSettled && ingestion.tree.isWaiting) settings.budget?.rows.add(textChunk.bytes.length);
    window.consume(consumed);
  }

  async function scanWindow(): Promise<void> {
    const currentChunk = (): TextChunk => {
      const { bytes, isFinal } = window;
      return new TextChunk(bytes.subarray(0, file.footer?.start(bytes, isFinal)), isFinal, file.name, line);
    };
    const textChunk = currentChunk();
    const { bytes } = textChunk;
    const whole = window.bytes;
    file.onText?.(whole);
    const first = guessEncoding ? firstNonAscii(textChunk, ingestion.tree) : bytes.length;
    if (!guessEncoding || first === bytes.length) {
      scan(textChunk);
      return;
    }
    // The rows above the sample read the same in any encoding. The others wait until all of it has arrived.
    const sampleLine = textChunk.lineAt(ingestion.tree, first);
    scan(new TextChunk(bytes.subarray(0, first), false, file.name, line));
    let sample = whole.subarray(first, first + ENCODING_SAMPLE_BYTES);
    if (sample.length < ENCODING_SAMPLE_BYTES && !window.isFinal) {
      if (!isDue || !sample.includes(LF)) return;
      sample = sample.subarray(0, sample.lastIndexOf(LF) + 1);
    }
    const recode = await guessEncoding(whole.subarray(0, first + sample.length), first, sampleLine);
    guessEncoding = undefined;
    isRecoded = !!recode;
    if (recode) window.recode(recode);
    scan(currentChunk());
  }

  /** Adds the remedies that only the text around a bad record shows. */
  async function addRemedies(error: RowforgeError): Promise<void> {
    if (error.line === undefined || error.file !== file.name) return;
    const atEnd = window.isFinal ? file.footer?.adviseOn?.(error.line, window.bytes, line) : undefined;
    for (const advice of [atEnd, file.adviseOn?.(error.line)]) if (advice) putAdviceFirst(error, advice);
    if (!isRecoded) await offerLikelyEncodings(error, window.bytes);
  }

  try {
    while (!window.isFinal) {
      const start = window.offset;
      const taken = file.takeOver && window.length === 0 && (await file.takeOver(line, !!guessEncoding || isRecoded));
      if (taken) {
        line += taken.lines;
        window.consume(taken.length);
      } else {
        await fill();
        try {
          await scanWindow();
        } catch (error) {
          if (error instanceof RowforgeError) await addRemedies(error);
          throw error;
        }
      }
      if (window.length > longest) {
        const head = new TextDecoder().decode(window.bytes.subarray(0, tuning.windowBytes));
        const advice = ingestion.tree.traits.adviseOnLength?.(head);
        throw limitExceeded('maxRecordBytes', settings, { file: file.name, line, row: ingestion.rows, advice });
      }
      if (window.isFinal && window.length > 0) file.footer?.onSkip(window.bytes, line);
      yield isDue;
      isDue = false;
      if (pacer.isDue(window.offset - start)) await pacer.pause();
    }
  } finally {
    await window.close();
  }
}

/** The offset of the first byte that is not ASCII, or else the chunk's length. */
function firstNonAscii(textChunk: TextChunk, tree: LaneTree): number {
  const start = textChunk.load(tree);
  return tree.engine.kernels.findNonAscii(start, start + textChunk.bytes.length) - start;
}
