import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { borrow } from '../memory/arena';
import { matches } from '../text/ascii';
import { inputEnd } from '../text/input';
import { escaper, quote } from './dialect';

/** Whether the mark at `at` only says that the next byte is text: a doubled quote, or the escape before a mark. */
// @inline
function escapes(at: usize): bool {
  const byte = <i32>load<u8>(at);
  const next = <i32>load<u8>(at, 1);
  return (next === quote && (byte === quote || byte === escaper)) || (byte === escaper && next === escaper);
}

/** Reads the quoted cell that opens at `start`, into `lane` if there is one. Returns its end, or 0 if it has none. */
export function scanQuoted(lane: Lane, row: u32, start: usize): usize {
  const marks = escaper < 0 ? quote : escaper;
  let escapeCount: u32 = 0;
  let at = start + 1;
  while (true) {
    if (at >= inputEnd) return 0;
    const block = v128.load(at);
    const found = i8x16.bitmask(v128.or(matches(block, quote), matches(block, marks)));
    at += ctz(found | 0x10000);
    if (!found) continue;
    if (escapes(at)) {
      escapeCount++;
      at += 2;
    } else if (load<u8>(at) === quote) break;
    else at++;
  }
  if (!lane) return at + 1;

  let text = start + 1;
  const length = <u32>(at - text) - escapeCount;
  if (escapeCount) {
    const copy = borrow(length);
    for (let i: u32 = 0; i < length; i++, text++) {
      if (escapes(text)) text++;
      store<u8>(copy + i, load<u8>(text));
    }
    text = copy;
  }
  lane.putSpan(row, Kind.String, text, length);
  return at + 1;
}
