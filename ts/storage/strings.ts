import { advise, IGNORE_WARNINGS } from '../advice.js';
import type { WarningKind, WarningLog } from '../warnings.js';

const LONE_SURROGATE: WarningKind = { code: 'LONE_SURROGATE', options: [] };

/** Makes UTF-8 of strings that may be cut anywhere, even inside a surrogate pair. */
export class ChunkEncoder {
  readonly #encoder = new TextEncoder();
  readonly #warnings: WarningLog;
  /** The first half of a pair that ended the previous string. */
  #half = '';
  /** The UTF-16 units encoded so far. */
  #offset = 0;

  constructor(warnings: WarningLog) {
    this.#warnings = warnings;
  }

  encode(chunk: string): Uint8Array {
    const text = this.#half + chunk;
    this.#half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    return this.#encodeWhole(this.#half ? text.slice(0, -1) : text);
  }

  /** What is held back, once no string can complete it. */
  flush(): Uint8Array[] {
    const half = this.#half;
    this.#half = '';
    return half ? [this.#encodeWhole(half)] : [];
  }

  #encodeWhole(text: string & { isWellFormed?(): boolean }): Uint8Array {
    const bytes = this.#encoder.encode(text);
    const isSound = bytes.length === text.length || text.isWellFormed?.();
    // With the `u` flag a pair is one character, so only a lone half matches.
    const lone = isSound ? null : text.match(/[\ud800-\udfff]/gu);
    if (lone) {
      const index = this.#offset + text.search(/[\ud800-\udfff]/u);
      this.#warnings.add(LONE_SURROGATE, `half a surrogate pair, at index ${index} of the text, becomes U+FFFD.`, {
        count: lone.length,
        advice: advise`Mend the text, or add LONE_SURROGATE to ${IGNORE_WARNINGS}.`,
      });
    }
    this.#offset += text.length;
    return bytes;
  }
}
