// Threads only speculate. Pieces are taken in strictly in order, and a reading counts only if the scanner stood exactly
// at the start of its piece, under the same schema. So a quoted newline, a bad row or a wider type costs time, since the
// scanner reads that piece itself, and can never change a result.
import type { Ingestion } from '../ingestion.js';
import type { Scanner, SharedFile, TextFile } from '../text/files.js';
import { Passage } from '../text/passage.js';
import type { Part } from '../text/stored.js';
import { tuning } from '../tuning.js';
import { Assignment } from './assignment.js';
import type { Crew, Reading } from './job.js';
import { partsOf } from './parts.js';
import { readPiece } from './read-piece.js';

const AHEAD_PER_THREAD = 4;

interface Piece {
  readonly part: Part;
  assignment?: Assignment;
  /** Set while another thread is at it. */
  away?: Promise<void>;
  reading?: Reading;
}

/** The same file, read ahead by `crew` and by this thread. Each thread fetches its own pieces from the disk. */
export function shareFile(file: TextFile, scanner: Scanner, ingestion: Ingestion, crew: Crew): SharedFile {
  const { stored } = file;
  if (!stored || stored.size <= tuning.pieceBytes) return file;
  const parts = partsOf(stored);
  const queue: Piece[] = [];
  let assignment: Assignment | undefined;

  /** Hands the pieces that nobody has to the crew, for as long as it has room. Returns the first that is left. */
  const handOut = (): Piece | undefined => {
    if (!assignment?.holds) assignment = scanner.isByLines() ? Assignment.of(ingestion, file) : undefined;
    const open = queue.filter((piece) => assignment && !piece.away && piece.assignment !== assignment);
    for (const [at, piece] of open.entries()) {
      const task = { job: (assignment as Assignment).job, place: stored.place, part: piece.part };
      piece.away = crew.offer(task, open.length - at)?.then((reading) => {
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
    while (queue.length < AHEAD_PER_THREAD * crew.size) {
      const next = parts.next();
      if (next.done) break;
      queue.push({ part: next.value });
    }
    await crew.collect();
    for (let idle = handOut(); idle || queue[0]?.away; idle = handOut()) {
      if (queue[0].assignment === assignment && !queue[0].away) break;
      if (!idle) await queue[0].away;
      else {
        idle.assignment = assignment;
        idle.reading = readPiece((assignment as Assignment).job, idle.part, stored.read);
        await crew.collect();
      }
    }
    return queue[0];
  };

  const pass = ({ offset, length }: Part): void => {
    queue.shift();
    stored.reach(offset + length);
  };

  return {
    ...file,
    lasts: () => true,
    chunks: (async function* () {
      for (let piece = await settled(); piece; piece = await settled()) {
        pass(piece.part);
        yield stored.read(piece.part);
      }
    })(),
    async takeOver(line, mustBeAscii) {
      const { part, reading, assignment: given } = (await settled()) ?? {};
      if (!part || !reading || !given?.holds || (mustBeAscii && !reading.isAscii)) return undefined;
      pass(part);
      given.adopt(reading, new Passage(() => stored.read(part), false, file.name, line));
      return { length: part.length, lines: reading.lines };
    },
  };
}
