// Threads only speculate. Pieces are taken in strictly in order, and a reading counts only if the scanner stood exactly
// at the start of its piece, under the same schema. So a quoted newline, a bad row or a wider type costs time, since the
// scanner reads that piece itself, and can never change a result.
import type { Ingestion } from '../ingestion.js';
import type { Scanner, SharedFile, TextFile } from '../text/files.js';
import { Passage } from '../text/passage.js';
import { Assignment } from './assignment.js';
import type { Crew, Outcome } from './job.js';
import { piecesOf } from './pieces.js';
import { readPiece } from './read-piece.js';

const AHEAD_PER_THREAD = 4;

interface Piece {
  /** Until a thread has been at it, it has no reading. While one is, its bytes are gone. */
  outcome: Outcome;
  assignment?: Assignment;
  away?: Promise<void>;
}

/** The same file, with its chunks read ahead by `crew` and by this thread. */
export function shareFile(file: TextFile, scanner: Scanner, ingestion: Ingestion, crew: Crew): SharedFile {
  const queue: Piece[] = [];
  const spare: ArrayBuffer[] = [];
  let assignment: Assignment | undefined;
  let current: Piece | undefined;

  /** Hands the pieces that nobody has to the crew, for as long as it has room. Returns the first that is left. */
  function handOut(): Piece | undefined {
    if (!assignment?.holds) assignment = scanner.isByLines() ? Assignment.of(ingestion, file) : undefined;
    for (const piece of queue) {
      if (!assignment) break;
      if (piece.away || piece.assignment === assignment) continue;
      piece.away = crew.offer({ job: assignment.job, bytes: piece.outcome.bytes })?.then((outcome) => {
        piece.outcome = outcome;
        piece.away = undefined;
      });
      if (!piece.away) return piece;
      piece.assignment = assignment;
      // Its failure is met when its turn comes, if the reading gets that far.
      piece.away.catch(() => {});
    }
    return undefined;
  }

  async function* chunks(): AsyncGenerator<Uint8Array> {
    const pieces = piecesOf(file.chunks, spare);
    let hasMore = true;
    // A source that fails has its turn after the pieces before it, any of which may hold an earlier fault.
    let failure: { readonly cause: unknown } | undefined;
    try {
      for (;;) {
        // The first piece goes alone, so that a small file starts no thread.
        while (hasMore && queue.length < (current ? AHEAD_PER_THREAD * crew.size : 1)) {
          const next = await pieces.next().catch((cause) => {
            failure = { cause };
            return undefined;
          });
          hasMore = next?.done === false;
          if (next?.done === false) queue.push({ outcome: { bytes: next.value, reading: undefined } });
          if (current) handOut();
        }
        if (queue.length === 0) break;
        await crew.collect();
        while (queue[0].away) {
          const idle = handOut();
          if (idle && assignment) {
            idle.assignment = assignment;
            idle.outcome = { ...idle.outcome, reading: readPiece({ job: assignment.job, bytes: idle.outcome.bytes }) };
            await crew.collect();
          } else await queue[0].away;
        }
        current = queue.shift() as Piece;
        if (queue.length > 0) handOut();
        yield current.outcome.bytes;
      }
      if (failure) throw failure.cause;
    } finally {
      await pieces.return(undefined);
    }
  }

  function takeOver(bytes: Uint8Array, line: number, mustBeAscii: boolean): number | undefined {
    const { outcome, assignment: given } = current ?? {};
    const reading = outcome?.reading;
    const isThePiece = bytes.buffer === outcome?.bytes.buffer && bytes.length === outcome.bytes.length;
    if (!reading || !isThePiece || !given?.holds || (mustBeAscii && !reading.isAscii)) return undefined;
    given.adopt(reading, new Passage(bytes, false, file.name, line));
    if (ingestion.isSettled) spare.push(outcome.bytes.buffer);
    return reading.lines;
  }

  return { ...file, chunks: chunks(), lasts: () => true, takeOver };
}
