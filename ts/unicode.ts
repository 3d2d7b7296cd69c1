/** The members of each property of Unicode that are in ASCII, as the inside of a character class. */
const IN_ASCII: Readonly<Record<string, string>> = {
  L: 'A-Za-z',
  Lu: 'A-Z',
  Ll: 'a-z',
  N: '0-9',
  Sc: '$',
  So: '',
  Cc: '\\x00-\\x1f\\x7f',
};

const PROPERTY = /\\p\{(\w+)\}/g;
/** A character class, a property outside one, or any other escape. */
const PART = /\[(?:\\.|[^\]])*\]|\\p\{\w+\}|\\./g;
const PAST_ASCII = /[\x80-\uffff]/;

/**
 * A regular expression that has properties such as `\p{L}`. Each takes an engine about a millisecond to look up and to
 * compile, which shows in a short run. So text in ASCII gets a copy that lists the few members that it could hold.
 */
export class UnicodePattern {
  readonly #source: string;
  readonly #flags: string;
  #whole: RegExp | undefined;
  #ascii: RegExp | undefined;

  /** The flag `u` is implied. */
  constructor(source: string, flags: '' | 'i' | 'g' = '') {
    this.#source = source;
    this.#flags = flags;
  }

  test(text: string): boolean {
    return text.search(this.#suitedTo(text)) >= 0;
  }

  match(text: string): RegExpMatchArray | null {
    return text.match(this.#suitedTo(text));
  }

  replace(text: string, replacement: string): string {
    return text.replace(this.#suitedTo(text), replacement);
  }

  #suitedTo(text: string): RegExp {
    if (PAST_ASCII.test(text)) {
      this.#whole ??= new RegExp(this.#source, `${this.#flags}u`);
      return this.#whole;
    }
    this.#ascii ??= new RegExp(this.#source.replace(PART, inAscii), this.#flags);
    return this.#ascii;
  }
}

function inAscii(part: string): string {
  const listed = part.replace(PROPERTY, (_, name) => IN_ASCII[name]);
  return part.startsWith('\\p') ? `[${listed}]` : listed;
}
