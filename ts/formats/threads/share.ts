// Threads only speculate. Pieces are taken in strictly in order, and a reading counts only if the scanner stood exactly
// at its start, under the same schema. So a quoted newline, a bad row, a wider type or a thread that fails costs time,
// since the scanner reads that piece itself, and can never change a result.
import { bytesPerWindow } from '../../ingest/batch-size.js';
import type { Ingestion } from '../../ingest/ingestion.js';
import { tuning } from '../../ingest/tuning.js';
import { bufferToLend } from '../../storage/chunks.js';
import type { StoredText, TextRange } from '../../storage/stored-text.js';
import type { Threads } from '../../threads/threads.js';
import { TextChunk } from '../text/text-chunk.js';
import { type Scanner, type SharedFile, type TextFile, windowEnd } from '../text/text-file.js';
import { Assignment } from './assignment.js';
import type { PieceResult, Task } from './job.js';
import { readPiece } from './read-piece.js';

const AHEAD_PER_THREAD = 3;
/** With this many tasks, a thread never waits for the next. */
const TASKS_PER_THREAD = 2;
/** After each reading in a row that does not count, the scanner goes on alone for twice as many pieces, up to this. */
const MAX_PIECES_ALONE = 32;

interface Piece {
  /** Where the window before it ends, and where each of its own does. */
  readonly ends: readonly number[];
  isTaken?: boolean;
  /** Set while another thread is at it. */
  away?: Promise<void>;
  reading?: PieceResult;
}

/** The same file, read ahead by `threads` and by this one. */
export function shareFile(
  file: TextFile,
  scanner: Scanner,
  ingestion: Ingestion,
  threads: Threads,
  streams: boolean,
): SharedFile {
  const stored = file.stored as StoredText;
  const text = stored.whileOpen();
  const { footer } = file;
  /** The last window is the scanner's. */
  const lastEnd = stored.size - 1;
  const nextEnd = (offset: number): number => windowEnd(stored, offset, ingestion.tree);
  let queue: Piece[] = [];
  let assignment: Assignment | undefined;
  /** The end of the bytes that the scanner has been given, and of the last window that was read by any thread. */
  let [given, reached] = [0, 0];
  /** No piece starts before this. */
  let sharedFrom = 0;
  /** The readings in a row that have counted, or below zero those that have not. */
  let streak = 0;

  /** Pieces of one small window make up for it by their number. */
  const piecesForOne = (): number =>
    streams ? Math.ceil(tuning.pieceBytes / bytesPerWindow(ingestion.tree.lanes.length)) : 1;

  /** Each piece has a fixed cost, but a large one holds more memory, and wastes more if it must be read again. */
  const plan = (): void => {
    // A stream hands on the rows of each window together, and steps and tables may infer from those. So there a piece is one window.
    const growth = streams ? 0 : Math.min(Math.max(streak, 2), tuning.maxPieceGrowth);
    while (queue.length < AHEAD_PER_THREAD * threads.size * piecesForOne()) {
      const start = queue.at(-1)?.ends.at(-1) ?? nextEnd(Math.max(reached, sharedFrom));
      // The last pieces are small, so that the threads end together.
      const bytes = Math.min(growth * tuning.pieceBytes, (lastEnd - start) / (3 * threads.size));
      const ends = [start];
      for (let end = nextEnd(start); end <= lastEnd && (ends.length < 2 || end - start <= bytes); end = nextEnd(end))
        ends.push(end);
      if (ends.length < 2) return;
      queue.push({ ends });
    }
  };

  /** Hands out the pieces that nobody has, for as long as a thread has room. Returns the first that is left. */
  const handOut = (): Piece | undefined => {
    const ready = threads.readyFor('readPiece');
    if (ready.length === 0) return undefined;
    assignment ??= scanner.isByLines() ? Assignment.of(ingestion, file) : undefined;
    if (!assignment) return undefined;
    plan();
    for (const piece of queue) {
      // Rather than wait for it, the scanner reads the piece that it has come to.
      if (piece.isTaken || piece.ends[0] === reached) continue;
      const thread = ready.reduce((best, other) => (other.load < best.load ? other : best));
      if (thread.load >= TASKS_PER_THREAD * piecesForOne()) return piece;
      const task: Task = { job: assignment.job, place: text.place, ends: piece.ends };
      const arrive = (reading?: PieceResult): void => {
        [piece.reading, piece.away] = [reading, undefined];
      };
      piece.isTaken = true;
      piece.away = thread.run<PieceResult | undefined>('readPiece', task).then(arrive, () => arrive());
    }
    return undefined;
  };

  /** The piece that starts where the scanner is, once no thread is at it. Meanwhile this thread reads later ones. */
  const next = async (): Promise<Piece | undefined> => {
    if (!assignment?.holds) assignment = undefined;
    queue = assignment ? queue.filter(({ ends }) => ends[0] >= reached) : [];
    for (;;) {
      threads.collect();
      // This lets the pieces that were collected arrive.
      await undefined;
      const idle = handOut();
      const [first] = queue;
      if (first?.ends[0] !== reached) return undefined;
      if (!first.away) return first;
      if (!idle) await first.away;
      else {
        idle.isTaken = true;
        idle.reading = readPiece((assignment as Assignment).job, idle.ends, text.read);
      }
    }
  };

  /** Whether the scanner would hold the last lines back. That decides a result near the end, and in a stream where a part ends. */
  const mayHoldFooter = ({ offset, length }: TextRange, windowEnd: number): boolean => {
    const end = offset + length;
    if (!footer || (!streams && end + footer.maxBytes < stored.size)) return false;
    const start = Math.max(offset, end - 2 * footer.maxBytes);
    return start + footer.start(text.read({ offset: start, length: windowEnd - start }), false) < end;
  };

  async function* chunks(): AsyncGenerator<Uint8Array> {
    let buffer: Uint8Array = new Uint8Array();
    for (let size = stored.size; given < size; size = given < size ? size : text.size()) {
      const offset = given;
      given = reached = Math.min(nextEnd(reached), size);
      const length = given - offset;
      if (buffer.length < length) buffer = bufferToLend(length + (length >> 3));
      stored.reach(given);
      yield text.read({ offset, length }, buffer);
    }
  }

  // The threads start while the first window shows the schema.
  threads.readyFor('readPiece');
  return {
    ...file,
    chunks: chunks(),
    async takeOver(offset, line, mustBeAscii) {
      const { ends, reading, isTaken } = (await next()) ?? {};
      if (!ends || !isTaken || !assignment) return undefined;
      if (reading?.range.offset !== offset || (mustBeAscii && !reading.isAscii)) {
        streak = Math.min(streak, 0) - 1;
        if (streak < -1) {
          sharedFrom = reached + Math.min(2 ** -streak, MAX_PIECES_ALONE) * tuning.pieceBytes;
          queue = [];
        }
        return undefined;
      }
      const { range } = reading;
      if (mayHoldFooter(range, ends[ends.length - 1])) return undefined;
      streak = Math.max(streak, 0) + 1;
      [given, reached] = [range.offset + range.length, ends[ends.length - 1]];
      stored.reach(reached);
      assignment.adopt(reading, new TextChunk(() => stored.read(range), false, file.name, line));
      return { length: range.length, lines: reading.lines };
    },
  };
}
