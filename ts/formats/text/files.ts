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
import { threadsToReadWith } from '../../threads/threads.js';
import { loadScanners } from '../../wasm/scanners.js';
import { emptyFile } from '../signatures.js';
import { offerLikelyEncodings } from './encoding.js';
import { putAdviceFirst } from './first-advice.js';
import { TextChunk } from './text-chunk.js';
import { ENCODING_SAMPLE_BYTES, type Scanner, type SharedFile, type TextFile, windowEnd } from './text-file.js';
import { TextWindow } from './window.js';

const LF = 0x0a;

/** A stream that has waited this long for a chunk hands on what it has. */
const MAX_WAIT_MS = 50;
/** A stream hands on the rows of a window together, and their columns may be this many times as large as their text. */
const MAX_GROWTH = 256;

/** Reads files under one schema: all as one part, or with `sampleRows` as a stream of parts. */
export async function* readFiles<File extends TextFile>(
  files: AsyncIterable<File>,
  settings: ReadSettings & { readonly signal?: AbortSignal },
  traits: SourceTraits & EmptyInstances,
  scannerFor: (file: File, ingestion: Ingestion) => Scanner,
): AsyncGenerator<Contents> {
  const { schema, sampleRows, conflicts = 'string', budget, scan } = settings;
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
  const take = (enoughRows?: number): Contents => {
    const part = ingestion.take(enoughRows);
    if (streams) settings.onPart?.(part);
    return part;
  };
  /** The first file, while none has any text. */
  let empty: File | false | undefined;
  try {
    const wasSettled = ingestion.isSettled;
    let yielded = false;
    for await (const file of files) {
      empty = !!file.isEmpty && (empty ?? file);
      scan?.expectFile(file.stored?.size);
      const scanner = scannerFor(file, ingestion);
      const bytes = shareableBytes(file);
      const threads = bytes > tuning.pieceBytes && (await threadsToReadWith(settings, bytes, streams));
      const source = threads
        ? (await import('../threads/share.js')).shareFile(file, scanner, ingestion, threads, streams)
        : file;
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
        yield take();
      }
      settings.onFileEnd?.(ingestion.rows);
    }
    const holdsAll = !!scan && !scan.firstSchema && !wasSettled;
    if (!streams || holdsAll)
      for (const bytes of ingestion.settleInSteps()) if (pacer.isDue(bytes)) await pacer.pause();
    // The last part of a scan tells that its schema has held.
    if (ingestion.end() && (!yielded || ingestion.hasOutput || (scan && !wasSettled))) {
      yield take(holdsAll ? tuning.heldRows : Infinity);
      while (holdsAll && ingestion.hasOutput) {
        if (pacer.isDue(tuning.windowBytes)) await pacer.pause();
        yield take(tuning.heldRows);
      }
    }
    ingestion.logLastWarnings();
  } catch (error) {
    const lacksRows = error instanceof RowforgeError && error.code === 'CANNOT_INFER_EMPTY_SCHEMA';
    throw empty && lacksRows ? emptyFile(empty.name, 'CANNOT_INFER_EMPTY_SCHEMA') : error;
  } finally {
    ingestion.close();
  }
}

const shareableBytes = ({ stored, onText, footer }: TextFile): number =>
  stored && !onText && footer?.maxBytes !== Infinity ? stored.size : 0;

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
    const text = stored();
    const keepOld = !ingestion.isSettled && !text;
    if (text && !settings.budget) {
      const length = windowEnd(text, window.offset + minBytes - 1, ingestion.tree) - window.offset;
      do await window.pull(length, keepOld);
      while (!window.isFinal && window.length < length);
      return;
    }
    const maxBytes = Math.max(minBytes, Math.min(bytesPerWindow(ingestion.tree.lanes.length), longest, affordable));
    // Topping a window up from one more chunk would cost a copy of all of it.
    const nearlyFull = Math.max(minBytes, maxBytes - maxBytes / 8);
    // A stream's first parts come early, and grow as it shows that there is more.
    const enough = streams ? Math.max(minBytes, Math.min(window.offset / 8, nearlyFull)) : nearlyFull;
    const started = Date.now();
    do await window.pull(maxBytes, keepOld);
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

  /** Whether the window's last lines may belong to a footer. A stream asks each time, to end its parts as it does for any source. */
  const mayHaveFooter = (): boolean =>
    streams ||
    window.isFinal ||
    window.offset + window.length + 3 * (file.footer?.maxBytes ?? 0) >= (stored()?.size ?? 0);

  async function scanWindow(): Promise<void> {
    const currentChunk = (): TextChunk => {
      const { bytes, isFinal } = window;
      const footerStart = mayHaveFooter() ? file.footer?.start(bytes, isFinal) : undefined;
      return new TextChunk(bytes.subarray(0, footerStart), isFinal, file.name, line);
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
      const taken = file.takeOver && !isRecoded && (await file.takeOver(start, line, !!guessEncoding));
      if (taken) {
        line += taken.lines;
        window.skip(taken.length);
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
