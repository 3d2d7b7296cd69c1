import type { FaultDetails, RowforgeError } from '../../errors.js';
import type { Ingestion } from '../../ingest/ingestion.js';
import { tuning } from '../../ingest/tuning.js';
import { limitExceeded } from '../../limits.js';
import { Fault } from '../../wasm/abi.js';
import { malformed } from '../text/malformed.js';
import type { TextChunk } from '../text/text-chunk.js';
import { causeOf } from './advice.js';

/** Looks at the JSON around the records, which is a few tokens to a file. Positions are offsets in the chunk. */
export class JsonCursor {
  readonly #ingestion: Pick<Ingestion, 'tree' | 'rows'>;
  textChunk!: TextChunk;
  position = 0;
  /** Where the last `skipValue` failed, and whether more input might mend that. */
  faultAt = 0;
  isCutShort = false;

  constructor(ingestion: Pick<Ingestion, 'tree' | 'rows'>) {
    this.#ingestion = ingestion;
  }

  /** The byte as a character, or '' past the end. */
  charAt(position: number): string {
    const { bytes } = this.textChunk;
    return position < bytes.length ? String.fromCharCode(bytes[position]) : '';
  }

  pastSpace(position: number): number {
    let at = position;
    while (/[ \t\r\n]/.test(this.charAt(at))) at++;
    return at;
  }

  lineEnd(position: number): number {
    const length = this.textChunk.bytes.subarray(position).findIndex((byte) => byte === 0x0a || byte === 0x0d);
    return length < 0 ? this.textChunk.bytes.length : position + length;
  }

  /** The end of the value at `position`, or -1. */
  skipValue(position: number, overLines: boolean): number {
    const { tree } = this.#ingestion;
    const { kernels } = tree.engine;
    const start = this.textChunk.load(tree);
    const end = kernels.skipJson(start + position, overLines);
    if (end !== 0) return end - start;
    this.faultAt = kernels.jsonFaultAt() - start;
    this.isCutShort = kernels.isCutShort() !== 0;
    return -1;
  }

  /**
   * Whether a record that has outgrown a window starts here, and still has no end. It is not put into lanes until it has
   * one, as they may take several times its size. If it nests too deeply, there is no need to wait for its end.
   */
  isAtOpenEnded(overLines: boolean): boolean {
    const { bytes, isFinal } = this.textChunk;
    if (isFinal || this.position > 0 || bytes.length <= tuning.windowBytes) return false;
    const start = this.pastSpace(0);
    if (this.skipValue(start, overLines) >= 0) return false;
    const { engine, settings } = this.#ingestion.tree;
    if (engine.kernels.jsonFault() === Fault.TooDeep && settings.mode === 'FAILFAST')
      throw this.error(Fault.TooDeep, start);
    return this.isCutShort && (overLines || this.lineEnd(this.faultAt) === bytes.length);
  }

  /** Moves to the next token and gives its first character, or '' at the end of the file. Yields for more input. */
  *peek(): Generator<void, string> {
    for (;;) {
      this.position = this.pastSpace(this.position);
      if (this.position < this.textChunk.bytes.length || this.textChunk.isFinal) return this.charAt(this.position);
      yield;
    }
  }

  /** Passes the next token if it is `token`. */
  *take(token: string): Generator<void, boolean> {
    const found = (yield* this.peek()) === token;
    if (found) this.position++;
    return found;
  }

  *expect(token: string, fault: Fault): Generator<void, void> {
    if (!(yield* this.take(token))) throw this.error(fault);
  }

  /** Passes the next value, and gives its bytes. */
  *value(): Generator<void, Uint8Array> {
    yield* this.peek();
    for (; ; yield) {
      const { bytes, isFinal } = this.textChunk;
      const start = this.position;
      const end = this.skipValue(start, true);
      // A number may go on in the next window.
      if (!isFinal && (end < 0 ? this.isCutShort : end === bytes.length)) continue;
      const { kernels } = this.#ingestion.tree.engine;
      if (end < 0) throw this.error(kernels.jsonFault(), this.faultAt);
      const base = this.textChunk.load(this.#ingestion.tree);
      const invalid = kernels.findInvalidUtf8(base + start, base + end) - base;
      if (invalid < end) throw this.error(Fault.BadUtf8, invalid);
      this.position = end;
      return bytes.subarray(start, end);
    }
  }

  place(position = this.position): FaultDetails {
    return { file: this.textChunk.file, line: this.textChunk.lineAt(this.#ingestion.tree, position) };
  }

  error(fault: Fault, position = this.position): RowforgeError {
    const { tree } = this.#ingestion;
    if (fault === Fault.TooDeep)
      return limitExceeded('maxDepth', tree.settings, { ...this.place(position), row: this.#ingestion.rows });
    return malformed(fault, tree.engine, this.textChunk.load(tree) + position, this.place(position), (found) =>
      causeOf(fault, found),
    );
  }
}
