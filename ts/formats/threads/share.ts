// Threads only speculate. Pieces are taken in strictly in order, and a reading counts only if the scanner stood exactly
// at the start of its piece, under the same schema. So a quoted newline, a bad row or a wider type costs time, since the
// scanner reads that piece itself, and can never change a result.
import type { Ingestion } from '../../ingest/ingestion.js';
import { tuning } from '../../ingest/tuning.js';
import type { TextRange } from '../../storage/stored-text.js';
import type { Scanner, SharedFile, TextFile } from '../text/files.js';
import { TextChunk } from '../text/text-chunk.js';
import { Assignment } from './assignment.js';
import type { PieceResult, WorkerPool } from './job.js';
import { splitAtLines } from './ranges.js';
import { readPiece } from './read-piece.js';

const AHEAD_PER_THREAD = 4;

interface Piece {
  readonly range: TextRange;
  assignment?: Assignment;
  /** Set while another thread is at it. */
  away?: Promise<void>;
  reading?: PieceResult;
}

/** The same file, read ahead by `pool` and by this thread. Each thread fetches its own pieces from the disk. */
export function shareFile(
  file: TextFile,
  scanner: Scanner,
  ingestion: Ingestion,
  pool: WorkerPool,
  streams: boolean,
): SharedFile {
  const { stored, footer } = file;
  if (!stored || stored.size <= tuning.pieceBytes || footer?.maxBytes === Infinity) return file;
  // Each piece has a fixed cost, but a large one holds more memory, and wastes more if it must be read again.
  const maxGrowth = streams ? 1 : tuning.maxPieceGrowth;
  let growth = 1;
  const ranges = splitAtLines(stored, pool.size, () => growth * tuning.pieceBytes);
  const queue: Piece[] = [];
  let assignment: Assignment | undefined;

  /** Hands the pieces that nobody has to the pool, for as long as it has room. Returns the first that is left. */
  const handOut = (): Piece | undefined => {
    if (!assignment?.holds) assignment = scanner.isByLines() ? Assignment.of(ingestion, file) : undefined;
    const open = queue.filter((piece) => assignment && !piece.away && piece.assignment !== assignment);
    for (const [at, piece] of open.entries()) {
      const task = { job: (assignment as Assignment).job, place: stored.place, range: piece.range };
      piece.away = pool.offer(task, open.length - at)?.then((reading) => {
        piece.reading = reading;
        piece.away = undefined;
      });
      if (!piece.away) return piece;
      piece.assignment = assignment;
      // Its failure is met when its turn comes, if the reading gets that far.
      piece.away.catch(() => {});
    }
    return undefined;
  };

  /** The next piece, once no thread is at it. While it waits, this thread reads later ones. */
  const settled = async (): Promise<Piece | undefined> => {
    while (queue.length < AHEAD_PER_THREAD * pool.size) {
      const next = ranges.next();
      if (next.done) break;
      queue.push({ range: next.value });
    }
    await pool.collect();
    for (let idle = handOut(); idle || queue[0]?.away; idle = handOut()) {
      if (queue[0].assignment === assignment && !queue[0].away) break;
      if (!idle) await queue[0].away;
      else {
        idle.assignment = assignment;
        idle.reading = readPiece((assignment as Assignment).job, idle.range, stored.read);
        await pool.collect();
      }
    }
    return queue[0];
  };

  const mayHoldFooter = (range: TextRange): boolean =>
    !!footer &&
    range.offset + range.length + footer.maxBytes >= stored.size &&
    footer.start(stored.read(range), false) < range.length;

  const pass = ({ offset, length }: TextRange): void => {
    queue.shift();
    stored.reach(offset + length);
  };

  return {
    ...file,
    lasts: () => true,
    chunks: (async function* () {
      for (let piece = await settled(); piece; piece = await settled()) {
        pass(piece.range);
        if (piece.assignment) growth = 1;
        yield stored.read(piece.range);
      }
    })(),
    async takeOver(line, mustBeAscii) {
      const { range, reading, assignment: given } = (await settled()) ?? {};
      if (!range || !reading || !given?.holds || (mustBeAscii && !reading.isAscii)) return undefined;
      if (mayHoldFooter(range)) return undefined;
      pass(range);
      growth = Math.min(2 * growth, maxGrowth);
      given.adopt(reading, new TextChunk(() => stored.read(range), false, file.name, line));
      return { length: range.length, lines: reading.lines };
    },
  };
}
