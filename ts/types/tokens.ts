import { RowforgeError } from '../errors.js';
import { preview } from '../printable.js';

/** Spark's escapes in a string. `\%` and `\_` keep their backslash, for `like`. Before any other character, it is dropped. */
export const ESCAPES: Readonly<Record<string, string>> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

/** No pattern here backtracks, so that reading takes linear time and no stack. */
const SKIPPED = /\s+|--[^\r\n]*/y;
const WORD = /\w+|[\s\S]/y;

/** A cursor over the tokens of a datatype string: words, quoted texts and single marks. */
export class Tokens {
  /** The current token as written, or '' at the end. */
  token = '';
  /** Where it starts, counted from 0. */
  position = 0;
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
    this.next();
  }

  /** Moves on, and returns the token that was current. */
  next(): string {
    const passed = this.token;
    const text = this.#text;
    let at = this.position + passed.length;
    for (;;) {
      this.position = SKIPPED.lastIndex = at;
      if (SKIPPED.test(text)) at = SKIPPED.lastIndex;
      else if (text.startsWith('/*', at)) {
        const close = text.indexOf('*/', at + 2);
        if (close < 0) throw this.fault('the comment is never closed');
        at = close + 2;
      } else break;
    }
    WORD.lastIndex = at;
    this.token = /[`'"]/.test(text[at] ?? '') ? this.#quoted(at) : (WORD.exec(text)?.[0] ?? '');
    return passed;
  }

  #quoted(start: number): string {
    const text = this.#text;
    const quote = text[start];
    for (let at = start + 1; at < text.length; at++) {
      if (text[at] === quote && text[at + 1] !== quote) return text.slice(start, at + 1);
      if (text[at] === quote || (text[at] === '\\' && quote !== '`')) at++;
    }
    throw this.fault(`the quote ${quote} is never closed`);
  }

  /** Moves past `word`, in any letter case, if it is current. */
  accept(word: string): boolean {
    return this.token.toLowerCase() === word && !!this.next();
  }

  expect(...words: string[]): void {
    for (const word of words) {
      if (!this.accept(word)) throw this.unexpected(`'${word}'`);
    }
  }

  /** Moves past a text: one or more literals in quotes, where `r` before one turns its escapes off. */
  text(): string {
    let text = '';
    do {
      const raw = this.accept('r');
      if (!/^['"]/.test(this.token)) throw this.unexpected('a text in quotes');
      text += raw ? this.next().slice(1, -1) : this.unquote();
    } while (/^['"]/.test(this.token));
    return text;
  }

  /** Moves past a quoted token, and returns what it stands for. */
  unquote(): string {
    const token = this.next();
    const quote = token[0];
    const inside = token.slice(1, -1);
    if (quote === '`') return inside.replaceAll('``', '`');
    return inside.replace(/\\u([\da-fA-F]{4})|\\([\s\S])|''|""/g, (found, code?: string, escaped?: string) => {
      if (code) return String.fromCharCode(Number.parseInt(code, 16));
      return escaped ? (ESCAPES[escaped] ?? escaped) : found[0] === quote ? quote : found;
    });
  }

  unexpected(wanted: string, advice?: string): RowforgeError {
    return this.fault(`expected ${wanted} but found ${this.token ? preview(this.token) : 'the end'}`, advice);
  }

  fault(reason: string, advice?: string, code = 'PARSE_SYNTAX_ERROR', position = this.position): RowforgeError {
    const value = this.#text;
    return new RowforgeError(code, `${reason} at position ${position} of ${preview(value)}.`, { value, advice });
  }
}
