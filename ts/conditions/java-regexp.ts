// Spark's `rlike` takes a pattern of Java's. This writes it as a RegExp with the same meaning, or refuses the part that has none.
import { thrownText } from '../printable.js';
import { conditionError, type Place, unsupported } from './faults.js';

const LINE_ENDS = '\\n\\r\\x85\\u2028\\u2029';

/** What stands for `^`, `$`, or the letter of an escape that matches a place and no character. */
function anchor(name: string, isMultiline: boolean): string {
  // Java finds no line's end between `\r` and `\n`.
  const notInCrlf = '(?!(?<=\\r)\\n)';
  // For Java's `\b`, a letter or a digit of any script is part of a word.
  const word = '[\\p{L}\\p{Nd}_]';
  if (name === 'b') return `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`;
  if (name === 'B') return `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`;
  // These look for what must be there, since V8 also tries the middle of a surrogate pair, and sees no character on either side.
  if (name === '^' && isMultiline) return `(?<=^|[${LINE_ENDS}])${notInCrlf}(?!$)`;
  if (name === '$' && isMultiline) return `(?=[${LINE_ENDS}]|$)${notInCrlf}`;
  if (name === '^' || name === 'A') return '^';
  return name === 'z' ? '$' : `(?=(?:\\r\\n|[${LINE_ENDS}])?$)${notInCrlf}`;
}

const CHARACTERS: Readonly<Record<string, number>> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };

/** Classes, each as the first and last characters of its ranges. Java's are of ASCII, where JavaScript's `\s` is not. */
const CLASSES: Readonly<Record<string, string>> = {
  d: '09',
  w: '09AZ__az',
  s: '\t\r  ',
  h: '\t\t  \xa0\xa0\u1680\u1680\u180e\u180e\u2000\u200a\u202f\u202f\u205f\u205f\u3000\u3000',
  v: '\n\r\x85\x85\u2028\u2029',
  Lower: 'az',
  Upper: 'AZ',
  ASCII: '\0\x7f',
  Alpha: 'AZaz',
  Digit: '09',
  Alnum: '09AZaz',
  Punct: '!/:@[`{~',
  Graph: '!~',
  Print: ' ~',
  Blank: '\t\t  ',
  Cntrl: '\0\x1f\x7f\x7f',
  XDigit: '09AFaf',
  Space: '\t\r  ',
};

const literal = (code: number): string => `\\u{${code.toString(16)}}`;
const span = (first: number, last: number): string => literal(first) + (last > first ? `-${literal(last)}` : '');

/** The inside of a class in brackets that has `ranges`, or all but them. */
function classText(ranges: string, isNegated: boolean): string {
  const codes = Array.from(ranges, (character) => character.charCodeAt(0));
  const edges = isNegated ? [0, ...codes.map((code, at) => code + (at % 2 ? 1 : -1)), 0x10ffff] : codes;
  return edges.map((first, at) => (at % 2 || edges[at + 1] < first ? '' : span(first, edges[at + 1]))).join('');
}

export function javaRegExp(pattern: string, place: Place): RegExp {
  const source = new Translator(pattern, place).translate();
  try {
    const regExp = new RegExp(source, 'u');
    // An engine may find a pattern too large only when it first runs it.
    regExp.test('');
    return regExp;
  } catch (cause) {
    throw invalid(place, thrownText(cause).split(': ').at(-1) as string);
  }
}

const invalid = (place: Place, why: string) =>
  conditionError('PARSE_SYNTAX_ERROR', place, `the pattern of rlike is not valid: ${why.toLowerCase()}.`);

class Translator {
  readonly #pattern: string;
  readonly #place: Place;
  readonly #flags: string;
  #at = 0;

  constructor(pattern: string, place: Place) {
    // Java also starts by putting escapes in the place of what \Q and \E enclose.
    this.#pattern = pattern.replace(/\\Q([\s\S]*?)(?:\\E|$)|\\[\s\S]/g, (all, quoted?: string) =>
      quoted === undefined ? all : Array.from(quoted, (one) => `\\x{${one.codePointAt(0)?.toString(16)}}`).join(''),
    );
    this.#place = place;
    this.#flags = this.#take(/\(\?([ims]+)\)/y)?.[1] ?? '';
  }

  translate(): string {
    let source = '';
    while (this.#at < this.#pattern.length) source += this.#next();
    return source;
  }

  #next(): string {
    const quantifier = this.#take(/(?:[*+?]|\{\d+(?:,\d*)?\})([?+]?)/y);
    if (quantifier?.[1] === '+') throw this.#refuse('a possessive quantifier');
    if (quantifier) return quantifier[0];
    const group = this.#take(/\((?:\?(?:[:=!]|<[=!]|<[A-Za-z][A-Za-z\d]*>)|(?!\?))|[)|]/y);
    if (group) return group[0];
    if (this.#take(/\(\?>/y)) throw this.#refuse('an atomic group');
    if (this.#take(/\(\?/y)) throw this.#refuse('a flag other than (?i), (?m) or (?s) at the start');
    if (this.#take(/\{/y)) throw invalid(this.#place, 'a brace starts no count');
    if (this.#take(/\[/y)) return this.#brackets();
    if (this.#take(/\./y)) return this.#flags.includes('s') ? String.raw`[\s\S]` : `[^${LINE_ENDS}]`;
    const place = this.#take(/[$^]|\\([AzZbB])/y);
    if (place) return anchor(place[1] ?? place[0], this.#flags.includes('m'));
    const named = this.#namedClass();
    if (named) return `[${named}]`;
    const code = this.#character();
    return this.#flags.includes('i') ? `[${this.#range(code, code)}]` : literal(code);
  }

  #brackets(): string {
    let source = this.#take(/\^/y) ? '[^' : '[';
    // A bracket that comes first is a member of the class.
    do {
      if (this.#take(/\[|&&/y)) throw this.#refuse('a class within a class');
      const named = this.#namedClass();
      if (named) source += named;
      else {
        const first = this.#character();
        const last = this.#take(/-(?![[\]])/y) ? this.#character() : first;
        if (last < first) throw invalid(this.#place, 'a range is out of order');
        source += this.#range(first, last);
      }
    } while (!this.#take(/\]/y));
    return `${source}]`;
  }

  /** Java's `(?i)` joins the cases of ASCII alone, and JavaScript's flag those of every script. So both cases are written out. */
  #range(first: number, last: number): string {
    const shifted = (a: number, shift: number): string => {
      const [from, to] = [Math.max(first, a), Math.min(last, a + 25)];
      return from <= to && this.#flags.includes('i') ? span(from + shift, to + shift) : '';
    };
    return span(first, last) + shifted(0x41, 32) + shifted(0x61, -32);
  }

  /** The inside of brackets for an escape such as `\d` or `\p{L}`, if one comes next. */
  #namedClass(): string | undefined {
    const [all, letter, short, long] = this.#take(/\\([dwshv])|\\p(?:([A-Z])|\{([\w=]*)\})/iy) ?? [];
    if (!all) return undefined;
    const isNegated = all[1] < 'a';
    const name = letter?.toLowerCase() ?? short ?? long;
    if (this.#flags.includes('i') && /^(Lower|Upper|(Is)?L[lut])$/.test(name)) throw this.#refuse(`${all} after (?i)`);
    if ((letter || name.length > 1) && Object.hasOwn(CLASSES, name)) return classText(CLASSES[name], isNegated);
    const category = /^(?:Is|gc=)?([CLMNPSZ][a-z]?)$/.exec(name)?.[1];
    const script = /^(?:Is|sc=|script=)(\w+)$/.exec(name)?.[1];
    const source = `\\${all[1]}{${category ?? `Script=${script}`}}`;
    try {
      return new RegExp(source, 'u').source;
    } catch {
      throw this.#refuse(`the class ${all}`);
    }
  }

  #character(): number {
    const pair = this.#take(/\\u([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y);
    if (pair) return 0x10000 + ((Number.parseInt(pair[1], 16) & 0x3ff) << 10) + (Number.parseInt(pair[2], 16) & 0x3ff);
    const hex = this.#take(/\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|x\{([\da-fA-F]{1,6})\})/y);
    if (hex) return Number.parseInt(hex[1] ?? hex[2] ?? hex[3], 16);
    const octal = this.#take(/\\0([0-3][0-7]{2}|[0-7]{1,2})/y);
    if (octal) return Number.parseInt(octal[1], 8);
    const control = this.#take(/\\c([ -~])/y);
    if (control) return control[1].charCodeAt(0) ^ 64;
    // A group that took no part matches nothing in Java, and the empty string in JavaScript.
    if (this.#take(/\\[1-9k]/y)) throw this.#refuse('a backreference');
    const letter = this.#take(/\\([A-Za-z\d])/y);
    if (letter && !(letter[1] in CHARACTERS)) throw this.#refuse(`the escape ${letter[0]}`);
    if (letter) return CHARACTERS[letter[1]];
    const other = this.#take(/\\([\s\S])|([^\\])/uy);
    if (!other) throw invalid(this.#place, 'it ends too soon');
    return (other[1] ?? other[2]).codePointAt(0) as number;
  }

  #take(expected: RegExp): RegExpExecArray | null {
    expected.lastIndex = this.#at;
    const found = expected.exec(this.#pattern);
    if (found) this.#at += found[0].length;
    return found;
  }

  #refuse(what: string): Error {
    return unsupported(this.#place, `${what} in a pattern of rlike`, '/^a+$/.test(row.name)');
  }
}
