// What would mend JSON that cannot be read.
import { type Advice, advise, joinAdvice, set } from '../../advice.js';
import type { SyntaxPlace } from '../../ingest/source-traits.js';
import { Fault } from '../../wasm/abi.js';

/** What the text at a fault may show, and the cause that is then named. The first that matches counts. */
const SIGNS: readonly (readonly [RegExp, string, Fault?])[] = [
  [/^$/, 'The record may have been cut short.'],
  [/^```/, 'Remove the Markdown fence around the JSON.'],
  [/^(\/[/*]|#)/, 'JSON has no comments.'],
  [/^('|None\b|True\b|False\b|nan\b)/, "This may be Python's repr, and not JSON. Write the file with json.dumps."],
  [/^<[!?a-z]/i, 'This looks like HTML or XML, and not JSON.'],
  [/^[“”]/, 'JSON needs straight quotes.'],
  [/^,/, 'Records with commas between them need [ and ] around them.', Fault.ExpectedLineEnd],
  [/^}/, 'JSON allows no comma after the last member.', Fault.ExpectedKey],
  [/^]/, 'JSON allows no comma after the last element.', Fault.ExpectedValue],
  [/^\\/, 'A backslash in a string is written twice.', Fault.BadEscape],
];

/** `found` is the text at the fault. */
export const causeOf = (fault: Fault, found: string): string | undefined =>
  SIGNS.find(([sign, , only = fault]) => only === fault && sign.test(found))?.[1];

/** For a record that is not well formed. */
export function adviseOnJson(
  fault: Fault,
  record: string,
  { row, found, isSkippable }: SyntaxPlace,
): Advice | undefined {
  const cause = causeOf(fault, found);
  if (!cause && row === 0 && /^[^[{]*[,;|\t]/.test(record.slice(0, 200))) return 'If the file is CSV, read it as that.';
  if (!isSkippable) return cause;
  return joinAdvice(cause, advise`To leave out the lines that are broken, ${set('mode', 'DROPMALFORMED')}.`);
}

/** How much of a long record is searched for an array of records. */
const SEARCHED_BYTES = 2 ** 16;

/** A key with what its value opens, another string, or a bracket. */
const TOKEN = /("(?:[^"\\]|\\.)*")\s*:\s*(\{|\[\s*\{?)|"(?:[^"\\]|\\.)*(?:"|\\?$)|[[\]{}]/g;

/** For a record that is too long, which starts with `head`: names the array of objects that takes up most of it. */
export function adviseOnLength(head: string): Advice | undefined {
  /** For each bracket that is still open, its key. */
  const open: { key?: string; holdsObjects?: boolean }[] = [];
  // A short record is searched to its middle, where the array is still open.
  for (const [token, key, opening] of head.slice(0, Math.min(SEARCHED_BYTES, head.length / 2)).matchAll(TOKEN)) {
    if (opening?.endsWith('{') && opening !== '{') open.push({ key, holdsObjects: true }, {});
    else if (opening || token === '{' || token === '[') open.push({ key: opening === '{' ? key : undefined });
    else if (token[0] !== '"') open.pop();
  }
  const keys = open.slice(1, open.findIndex(({ holdsObjects }) => holdsObjects) + 1).map(({ key }) => key);
  if (keys.length === 0 || !keys.every((key) => key && !key.includes('\\'))) return undefined;
  return advise`If the records are inside it, ${set('recordsAt', keys.map((key) => key?.slice(1, -1)).join('.'))}.`;
}
