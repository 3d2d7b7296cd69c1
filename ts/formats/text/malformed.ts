import { type Advice, advise, set, theOption } from '../../advice.js';
import { addAdvice, type FaultDetails, RowforgeError } from '../../errors.js';
import { preview } from '../../printable.js';
import { Fault } from '../../wasm/abi.js';
import type { Engine } from '../../wasm/engine.js';
import type { Address } from '../../wasm/kernels.js';

const EXPECTED: Partial<Record<Fault, string>> = {
  [Fault.ExpectedValue]: 'a JSON value',
  [Fault.ExpectedKey]: 'a key in double quotes',
  [Fault.ExpectedColon]: 'a colon',
  [Fault.ExpectedComma]: 'a comma or a closing bracket',
  [Fault.ExpectedLineEnd]: 'the end of the record',
  [Fault.BadNumber]: 'a JSON number',
  [Fault.BadString]: 'the rest of a string, with control characters escaped,',
  [Fault.BadEscape]: 'a JSON escape',
  [Fault.TextAfterQuote]: 'a separator after the closing quote',
};

const OTHER_ENCODING = advise`If the file has another encoding, name it with ${theOption('encoding')}: for Western text, ${set('encoding', 'windows-1252')}.`;

/** Enough to show what stands at a fault. More zeros than this follow the input. */
const SHOWN_BYTES = 48;

/** The error for text that is not well formed from `at` on. */
export function malformed(
  fault: Fault,
  engine: Engine,
  at: Address,
  place: FaultDetails,
  adviseOn?: (found: string) => Advice | undefined,
): RowforgeError {
  const text = engine.decode(at, SHOWN_BYTES);
  const [value] = /^[^\r\n]{0,24}/.exec(text.replace(/\0+$/, '')) as string[];
  const found = value ? preview(value) : /^[\r\n]/.test(text) ? 'the end of the line' : 'the end of the file';
  let reason = `expected ${EXPECTED[fault]} but found ${found}.`;
  if (fault === Fault.BadUtf8) {
    reason = `the bytes at ${found} are not UTF-8.`;
  } else if (fault === Fault.UnclosedQuote) {
    reason = `the quote that opens ${found} is never closed.`;
  } else if (fault === Fault.ExtraCells) {
    reason = `the row has more cells than there are columns, from ${found} on.`;
  }
  const error = new RowforgeError('MALFORMED_RECORD', reason, { ...place, value });
  for (const advice of [fault === Fault.BadUtf8 && OTHER_ENCODING, adviseOn?.(value)])
    if (advice) addAdvice(error, advice);
  return error;
}
