// Cuts a condition into tokens, as Spark's lexer does.
import { ESCAPES } from '../types/tokens.js';
import { conditionError } from './faults.js';

export interface Token {
  /** A `word` is a keyword or a name, and a `name` was in backticks. A `parameter` had a colon before it. */
  readonly kind: 'word' | 'name' | 'parameter' | 'number' | 'string' | 'symbol' | 'end';
  /** Without quotes, escapes or the colon. */
  readonly value: string;
  readonly at: number;
}

/** Beyond ASCII, all but the spaces of Unicode and the quotation marks of a word processor count as letters. */
const WORD = /(?:\w|[^\0-\x7f\s\u2018-\u201f])+/y;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?(?:bd|[lsyfd])?/iy;
const SYMBOL = /<=>|<>|[<>=!]=|\|\||&&|::|->|<<|>>|[\s\S]/uy;
const SPACE = /\s+|--[^\r\n]*/y;

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  const match = (pattern: RegExp, at: number): string | undefined => {
    pattern.lastIndex = at;
    return pattern.exec(text)?.[0];
  };
  let at = 0;
  const add = (kind: Token['kind'], value: string, end = at + value.length): void => {
    tokens.push({ kind, value, at });
    at = end;
  };
  while (at < text.length) {
    const space = match(SPACE, at);
    const first = text[at];
    if (space) at += space.length;
    else if (text.startsWith('/*', at)) at = closing(text, at, '*/', at + 2) + 2;
    else if (first === '`') add('name', ...quoted(text, at, false));
    else if (first === "'" || first === '"') add('string', ...quoted(text, at, true));
    else if (/^r['"]/i.test(text.slice(at, at + 2))) {
      const end = closing(text, at, text[at + 1], at + 2);
      add('string', text.slice(at + 2, end), end + 1);
    } else {
      const parameter = first === ':' && match(WORD, at + 1);
      const number = match(NUMBER, at);
      const word = match(WORD, at);
      if (parameter) add('parameter', parameter, at + 1 + parameter.length);
      // A name may start with digits, as `2nd` does.
      else if (number && !match(WORD, at + number.length)) add('number', number);
      else if (word) add('word', word);
      else add('symbol', match(SYMBOL, at) as string);
    }
  }
  add('end', '');
  return tokens;
}

const unclosed = (text: string, at: number, mark: string) =>
  conditionError('PARSE_SYNTAX_ERROR', { text, at }, `the closing ${mark} is missing.`);

function closing(text: string, start: number, mark: string, from: number): number {
  const end = text.indexOf(mark, from);
  if (end < 0) throw unclosed(text, start, mark);
  return end;
}

const ESCAPE = /\\(?:u([\da-fA-F]{4})|U(00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|([01][0-7]{2})|([\s\S]))/y;

/** What lies between the quote at `start` and its partner, and where that ends. A doubled quote is one. */
function quoted(text: string, start: number, hasEscapes: boolean): [value: string, end: number] {
  const quote = text[start];
  let value = '';
  for (let at = start + 1; at < text.length; ) {
    const character = text[at];
    if (character === quote) {
      if (text[at + 1] !== quote) return [value, at + 1];
      value += quote;
      at += 2;
    } else if (character === '\\' && hasEscapes && at + 1 < text.length) {
      ESCAPE.lastIndex = at;
      const [all, unit, point, octal, other] = ESCAPE.exec(text) as RegExpExecArray;
      const code = Number.parseInt(unit ?? point ?? octal, octal ? 8 : 16);
      value += other === undefined ? String.fromCodePoint(code) : (ESCAPES[other] ?? other);
      at += all.length;
    } else {
      value += character;
      at++;
    }
  }
  throw unclosed(text, start, quote);
}
