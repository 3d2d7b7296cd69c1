import { RecordLayout } from '../../wasm/abi.js';
import type { JsonCursor } from './cursor.js';

/** A first line that is a whole array is a tuple if another follows it within this many bytes. */
const MAX_TUPLE_LENGTH = 2 ** 16;

/**
 * How the records of a file follow one another, from its first token, or undefined until enough of it has come.
 * `Elements` means that the file is an array of records, or several.
 */
export function findLayout(cursor: JsonCursor, first: number): RecordLayout | undefined {
  const { bytes, isFinal } = cursor.textChunk;
  // Each value of an RFC 7464 sequence follows this separator, and may span lines.
  if (cursor.charAt(first) === '\x1e') return RecordLayout.Documents;
  if (cursor.charAt(first) === '[') {
    if (cursor.charAt(cursor.pastSpace(first + 1)) === '{') return RecordLayout.Elements;
    const end = cursor.skipValue(first, false);
    const next = end < 0 ? cursor.faultAt : cursor.pastSpace(end);
    if (next - first > MAX_TUPLE_LENGTH) return RecordLayout.Elements;
    if (!isFinal && (end < 0 ? cursor.isCutShort : next === bytes.length)) return undefined;
    return end >= 0 && next < bytes.length && cursor.lineEnd(first) < next ? RecordLayout.Lines : RecordLayout.Elements;
  }
  if (cursor.charAt(first) !== '{' || cursor.skipValue(first, false) >= 0) return RecordLayout.Lines;

  // The first line is not a whole object: it is the start of one that is laid out over lines, or it is broken.
  if (cursor.skipValue(first, true) >= 0) return RecordLayout.Documents;
  if (!isFinal && cursor.isCutShort) return undefined;
  const secondLine = cursor.pastSpace(cursor.lineEnd(first));
  return cursor.faultAt <= secondLine || cursor.charAt(secondLine) === '{'
    ? RecordLayout.Lines
    : RecordLayout.Documents;
}
