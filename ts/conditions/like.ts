import { Wildcard } from '../wasm/rules-abi.js';
import { conditionError, type Place } from './faults.js';
import { type Operand, range, type Tree } from './tree.js';

const BACKSLASH = 0x5c;
const PERCENT = 0x25;
const UNDERSCORE = 0x5f;

/** The test of a `like`. A pattern without wildcards is a test for equality. */
export function likeTree(operand: Operand, text: string, place: Place): Tree {
  const given = new TextEncoder().encode(text);
  const bytes: number[] = [];
  for (let at = 0; at < given.length; at++) {
    const byte = given[at];
    if (byte === BACKSLASH) {
      if (![BACKSLASH, PERCENT, UNDERSCORE].includes(given[++at])) {
        const reason = 'in a pattern of like, a backslash must come before %, _ or another backslash.';
        throw conditionError('PARSE_SYNTAX_ERROR', place, reason);
      }
      bytes.push(given[at]);
    } else if (byte === UNDERSCORE) {
      // `%_` means the same as `_%`, and the kernel can search only for a plain byte.
      bytes.splice(bytes.at(-1) === Wildcard.Any ? -1 : bytes.length, 0, Wildcard.One);
    } else if (byte !== PERCENT) bytes.push(byte);
    else if (bytes.at(-1) !== Wildcard.Any) bytes.push(Wildcard.Any);
  }
  const pattern = Uint8Array.from(bytes);
  const wildcard = bytes.findIndex((byte) => byte === Wildcard.Any || byte === Wildcard.One);
  if (wildcard < 0) return range(operand, pattern, pattern);
  return { kind: 'like', operand, pattern, prefix: pattern.subarray(0, wildcard) };
}
