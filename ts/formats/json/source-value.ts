// Finds values within a record that the scanner has already checked. `JSON.parse` would round their numbers.
import type { Member, SourceValue } from '../../ingest/rescue/source-value.js';

/** What opens a string, or changes the depth, or parts two members. */
const MARK = /["[\]{},:]/g;

/** The end of the string that opens at `start`. */
function pastString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); ; end = text.indexOf('"', end + 1)) {
    let slashes = 0;
    while (text[end - 1 - slashes] === '\\') slashes++;
    if (slashes % 2 === 0) return end + 1;
  }
}

/** The members of an object, or the elements of an array. */
export function membersOf(text: string): Member[] {
  const members: Member[] = [];
  let key: string | undefined;
  let start = 1;
  let depth = 0;
  MARK.lastIndex = 0;
  for (let mark = MARK.exec(text); mark; mark = MARK.exec(text)) {
    const { 0: found, index } = mark;
    if (found === '"') MARK.lastIndex = pastString(text, index);
    else if (found === '[' || found === '{') depth++;
    else if (depth === 1) {
      const part = text.slice(start, index).trim();
      if (found === ':') key = JSON.parse(part);
      else if (part) members.push([key, jsonValue(part)]);
      start = index + 1;
    } else if (found === ']' || found === '}') depth--;
  }
  return members;
}

/** Without the space between tokens. Python's NaN and Infinity, which are not JSON, become strings. */
function compact(text: string): string {
  let out = '';
  for (let at = 0; at < text.length; ) {
    const quote = text.indexOf('"', at);
    const open = quote < 0 ? text.length : quote;
    const end = quote < 0 ? open : pastString(text, open);
    out +=
      text.slice(at, open).replace(/\s+|NaN|-?Infinity/g, (found) => found.trim() && `"${found}"`) +
      text.slice(open, end);
    at = end;
  }
  return out;
}

/** What `JSON.parse` gives, for text that may have NaN or Infinity. */
export const parseJson = (text: string): unknown => JSON.parse(compact(text));

export function jsonValue(text: string): SourceValue {
  let members: Member[] | undefined;
  let byKey: Map<string | undefined, Member> | undefined;
  return {
    json: () => compact(text),
    member(name, position) {
      members ??= membersOf(text);
      if (text[0] === '[') return members[position] && [name, members[position][1]];
      // As in the scanner, a repeated key has its last value, and a lone surrogate is U+FFFD.
      byKey ??= new Map(members.map((member) => [member[0]?.replace(/[\ud800-\udfff]/gu, '\ufffd'), member]));
      return byKey.get(name);
    },
    entry(index) {
      members ??= membersOf(text);
      return members[index];
    },
  };
}
