import type { MemoryBudget } from '../memory.js';
import { concat, Lookahead } from './chunks.js';
import { fileSystem } from './file-system.js';
import { ignore, pull } from './pull.js';

// These are taken now, since a test's fake timers would never fire.
const { setTimeout, clearTimeout } = globalThis;

const MAX_EXPANSION = 1032;

/** How much to give a `DecompressionStream` at once, since it holds all that comes of it: 17 MB, or an eighth of a budget. */
const deflatedPiece = (budget: MemoryBudget | undefined): number =>
  Math.max(2 ** 8, Math.min(2 ** 14, Math.floor((budget?.limit ?? Infinity) / 8 / MAX_EXPANSION)));

/** A member ends with its decompressed length in four bytes, and the next starts with the three bytes 1f 8b 08. */
const LENGTH_BYTES = 4;
const SEAM_BYTES = 7;
/** A header, an empty block and a trailer. */
const MIN_MEMBER_BYTES = 20;

export const GZIP_HEADER: readonly number[] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3];

/** Gunzip by the runtime's zlib, if it has one. */
export const gunzipped: (...given: Parameters<typeof webGunzip>) => AsyncIterable<Uint8Array> = (
  chunks,
  corrupt,
  budget,
) => fileSystem?.gunzip(chunks, corrupt) ?? webGunzip(chunks, corrupt, budget);

/** Gunzip for runtimes without zlib. `DecompressionStream` refuses a second member, so each gets a stream of its own. */
export async function* webGunzip(
  chunks: AsyncIterable<Uint8Array>,
  corrupt: (cause: unknown) => Error,
  budget?: MemoryBudget,
): AsyncGenerator<Uint8Array> {
  const bytes = new Lookahead(chunks);
  do yield* readMember(bytes, corrupt, deflatedPiece(budget));
  while ((await bytes.peek(1)).length > 0);
}

/** Where a member might start. Compressed data holds the same three bytes now and then. */
function findSeam(bytes: Uint8Array): number {
  let at = bytes.indexOf(0x1f, LENGTH_BYTES);
  while (at > 0 && (bytes[at + 1] !== 0x8b || bytes[at + 2] !== 8)) at = bytes.indexOf(0x1f, at + 1);
  return at;
}

/** A seam is real if the length before it is the length so far. A mistake either way is an error, never lost data. */
async function* readMember(
  bytes: Lookahead,
  corrupt: (cause: unknown) => Error,
  pieceBytes: number,
): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream('gzip');
  const writer = writable.getWriter();
  const output = pull(readable);
  let next = output.next();
  let length = 0;
  let storedLength = 0;
  let tail = new Uint8Array(LENGTH_BYTES);
  // A Worker's stream takes any input at once, and cuts its output into equal chunks. A shorter one is the last.
  let mayHoldMore = false;
  let longestChunk = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  /** A timer fires only after the stream has handed over all that it holds. */
  const drained = () =>
    new Promise<void>((done) => {
      clearTimeout(timer);
      timer = setTimeout(done);
    });
  const endsWithLength = () => new DataView(tail.buffer).getUint32(0, true) === length >>> 0;
  /** Yields what comes out until nothing does before `pause` ends, so that input is not pulled while output waits. */
  async function* outputUntil(pause: () => Promise<void>): AsyncGenerator<Uint8Array> {
    try {
      for (; ; next = output.next()) {
        const result = await Promise.race([next, pause()]);
        clearTimeout(timer);
        if (!result || result.done) return;
        mayHoldMore = result.value.length >= longestChunk;
        longestChunk = Math.max(longestChunk, result.value.length);
        length += result.value.length;
        yield result.value;
      }
    } catch (cause) {
      throw corrupt(cause);
    }
  }

  try {
    next.catch(ignore);
    for (let isOver = false; !isOver; ) {
      const view = await bytes.peek(SEAM_BYTES, pieceBytes);
      const seam = findSeam(view);
      isOver = view.length < SEAM_BYTES;
      // What could be the start of a seam stays for the next turn.
      const piece = view.slice(0, seam > 0 ? seam : isOver ? view.length : 1 - SEAM_BYTES);
      bytes.skip(piece.length);
      storedLength += piece.length;
      tail = concat([tail, piece.subarray(-LENGTH_BYTES)]).slice(-LENGTH_BYTES);
      const written = writer.write(piece);
      mayHoldMore = true;
      yield* outputUntil(() => (seam > 0 || mayHoldMore ? written.then(drained) : written));
      isOver ||= seam > 0 && endsWithLength();
    }
    const closed = writer.close().then(() => new Promise<void>(ignore));
    yield* outputUntil(() => closed);
    const hasTrailer = storedLength >= MIN_MEMBER_BYTES && endsWithLength();
    if (!hasTrailer && (await acceptsTruncation())) throw corrupt(new Error('it does not end with its length'));
  } finally {
    writer.abort().catch(ignore);
    output.return(undefined).catch(ignore);
  }
}

/** Whether this runtime takes any end of the input for the end of a member, as workerd does under older dates. */
function acceptsTruncation(): Promise<boolean> {
  const headerAlone = new Blob([Uint8Array.from(GZIP_HEADER)]);
  return new Response(headerAlone.stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer().then(
    () => true,
    () => false,
  );
}
