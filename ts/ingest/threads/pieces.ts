import { tuning } from '../tuning.js';

const LF = 0x0a;

/**
 * Cuts chunks into pieces that end after a line feed where there is one. Each has a buffer to itself, so that it can be
 * transferred. Buffers in `spare` are used again.
 */
export async function* piecesOf(
  chunks: AsyncIterable<Uint8Array>,
  spare: ArrayBuffer[],
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const blank = (): Uint8Array<ArrayBuffer> => new Uint8Array(spare.pop() ?? new ArrayBuffer(tuning.pieceBytes));
  let piece = blank();
  let length = 0;
  for await (const chunk of chunks) {
    for (let taken = 0; taken < chunk.length; ) {
      const part = chunk.subarray(taken, taken + piece.length - length);
      piece.set(part, length);
      taken += part.length;
      length += part.length;
      if (length < piece.length) continue;
      const full = piece;
      const end = full.lastIndexOf(LF) + 1 || length;
      piece = blank();
      piece.set(full.subarray(end));
      length -= end;
      yield full.subarray(0, end);
    }
  }
  if (length > 0) yield piece.subarray(0, length);
}
