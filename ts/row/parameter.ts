// Proves from a function's source text that it only gets and sets fields of its first parameter. Nothing is parsed: every
// word that spells the parameter counts as a use of it, even in a string or a comment, so a mistake can only cause doubt.
import { ROW_PROTOTYPE } from './shape.js';

/** What comes before the body, as far as the first parameter: its name, the `{` of a pattern, or the `)` of none. */
const HEAD = /^([\w$]+)\s*=>|^(?:function\s+)?[\w$]*\s*\(\s*(?:([\w$]+)\s*[,)=]|(\{)|\))/;
/** Only within one of these can a line start with `//` and be no comment to its end. */
const SPANS_LINES = /`|\*\/|\\$/m;
/** Ways to a parameter without its name or to its own properties, an escape that could spell it, and text that is no source. */
const DOUBT = /\barguments\b|(?<![^.]\.)\b(?:eval\b|debugger\b|delete[\s(/])|\\u|<!--|-->|\[native code\]/;

/** Ends a property's name such as `a.row`, or an escape such as `\r`. */
const BEFORE_OTHER_WORD = /(?<=[^.]\.|\\)/y;
/** `.name`, `['name']`, or a simple key such as `[names[i + 1]]`. */
const FIELD =
  /\s*(?:\??\.\s*([\w$\x80-\uffff]+)|(?:\?\.)?\[\s*(?:'([^'\\]*)'|"([^"\\]*)"|(?:[\w$.\s+-]|\[[\w$.\s+-]+\])+)\s*\])/y;
/** A call gives the row away as `this`, even from within brackets or across a comment. */
const CALL = /(?:[\s)]|\/\/.*$|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:\?\.\s*[(/]|[(`])/my;
/** `const { a, b: c } = ` with no comment before it, and then a name that ends the statement. */
const DESTRUCTURED = /(?<=^[^/\n]*\b(?:const|let|var)\s*\{[\w$\s,:]*\} *= *)[\w$]+(?:\s*[;,}]|\s*\n\s*(?!in)[a-z])/my;

function matchAt(pattern: RegExp, source: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(source);
}

/** Whether `call` has no way to tell a row's own properties from accessors that it inherits. */
export function usesOnlyFields(call: (row: never) => unknown): boolean {
  const text = Function.prototype.toString.call(call);
  const source = SPANS_LINES.test(text) ? text : text.replace(/\n[ \t]*\/\/.*/g, '\n');
  const head = HEAD.exec(source);
  if (!head || DOUBT.test(source)) return false;
  const start = head[0].length;
  // A pattern has no name for the row, but its rest would copy own properties.
  if (head[3]) return !source.includes('...') || !!matchAt(/[\w$\s,:]*\}/y, source, start);
  const name = head[1] ?? head[2];
  for (const { 0: word, index } of source.matchAll(/[\w$]+/g)) {
    if (word !== name || index < start) continue;
    if (matchAt(BEFORE_OTHER_WORD, source, index) || matchAt(DESTRUCTURED, source, index)) continue;
    const field = matchAt(FIELD, source, index + word.length);
    if (!field) return false;
    const key = field[1] ?? field[2] ?? field[3];
    const isCalled = !!matchAt(CALL, source, FIELD.lastIndex);
    if (key === 'get' ? !isCalled : isCalled || key in ROW_PROTOTYPE) return false;
  }
  return true;
}
