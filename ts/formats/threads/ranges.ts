import { tuning } from '../../ingest/tuning.js';
import type { StoredText, TextRange } from '../../storage/stored-text.js';

export const LF = 0x0a;

/** The first range shows the schema, and the last ones are small so that the threads end together. */
const SMALL_SHARE = 8;

/** A piece is a little short of its windows, so that the lines they cut do not add a last, tiny one. */
const FILL = 63 / 64;

/** Cuts a text into ranges that end after a line feed, where there is one within reach. */
export function* splitAtLines(text: StoredText, threads: number, maxBytes: () => number): Generator<TextRange> {
  const { pieceBytes } = tuning;
  for (let offset = 0; offset < text.size; ) {
    const share = offset === 0 ? 0 : (text.size - offset) / (2 * threads);
    const length = Math.ceil(Math.max(pieceBytes / SMALL_SHARE, Math.min(FILL * maxBytes(), share)));
    const end = lineEndFrom(text, Math.min(offset + length, text.size));
    yield { offset, length: end - offset };
    offset = end;
  }
}

function lineEndFrom(text: StoredText, offset: number): number {
  for (let reach = 1024; offset < text.size; reach *= 16) {
    const length = Math.min(reach, text.size - offset);
    const found = text.read({ offset, length }).indexOf(LF);
    if (found >= 0) return offset + found + 1;
    if (length < reach) return text.size;
    if (reach >= tuning.windowBytes / 4) break;
  }
  return offset;
}
