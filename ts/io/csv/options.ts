import { RowforgeError } from '../../errors.js';
import { BOOLEAN, oneOf, type Rule } from '../../options.js';
import { preview } from '../../printable.js';
import { TEXT_RULES, type TextOptions } from '../text/options.js';

/** Options of the CSV reader. Each one overrides what would be detected. */
export interface CsvOptions extends TextOptions {
  /** The separator. Default: a `sep=` line, or whichever of `,`, `;`, tab and `|` fits the first rows. */
  readonly sep?: string;
  /** The quote, or `''` for none. Default `'"'`. */
  readonly quote?: string;
  /** What comes before a quote inside a quoted cell, or `''` for nothing. Default: the quote, as in RFC 4180. */
  readonly escape?: string;
  /** Lines that start with this character are skipped. Default: none. */
  readonly comment?: string;
  /** `false` reads the first row as data, and names the columns `_c0`, `_c1`, …. Default `true`. */
  readonly header?: boolean;
  /** `false` makes every column a string. Default `true`. */
  readonly inferSchema?: boolean;
  /** Lines to skip at the top of each file. Any value, 0 included, turns off the search for a title. */
  readonly skipRows?: number;
  /** `false` keeps a row of separators alone as a row of nulls. Default `true`. */
  readonly skipEmptyRows?: boolean;
  /** The decimal mark. Default: `','` when the first rows leave no doubt, otherwise `'.'`. */
  readonly decimal?: '.' | ',';
  /** Text that means null, besides an empty cell. */
  readonly nullValue?: string | readonly string[];
}

const isMark = (value: unknown) => typeof value === 'string' && /^[^\r\n\x80-\uffff]$/.test(value);
export const MARK: Rule = ['one ASCII character other than a line break', isMark];
const MARK_OR_NONE: Rule = [`${MARK[0]}, or ''`, (value) => value === '' || isMark(value)];

export const CSV_RULES: Readonly<Record<keyof CsvOptions, Rule>> = {
  ...TEXT_RULES,
  sep: MARK,
  quote: MARK_OR_NONE,
  escape: MARK_OR_NONE,
  comment: MARK_OR_NONE,
  header: BOOLEAN,
  inferSchema: BOOLEAN,
  skipRows: ['an integer from 0', (value) => Number.isInteger(value) && (value as number) >= 0],
  skipEmptyRows: BOOLEAN,
  decimal: oneOf('.', ','),
  nullValue: ['a string or an array of strings', (value) => [value].flat().every((text) => typeof text === 'string')],
};

/** The characters with a job in a CSV file. `''` stands for none. */
export interface Marks {
  readonly sep: string;
  readonly quote: string;
  readonly escape: string;
  readonly comment: string;
}

/** Fills in the defaults, leaving `sep` empty when it is to be detected, and refuses one character in two jobs. */
export function marksOf(options: Partial<Marks>): Marks {
  const { sep = '', quote = '"', comment = '' } = options;
  const marks = { sep, quote, escape: options.escape ?? quote, comment };
  const jobs = Object.entries(marks).filter(([name, mark]) => mark && !(name === 'escape' && mark === quote));
  for (const [name, mark] of jobs) {
    const [first] = jobs.find((job) => job[1] === mark) ?? [];
    if (first !== name) throw new RowforgeError('INVALID_OPTION', `${first} and ${name} are both ${preview(mark)}.`);
  }
  return marks;
}
