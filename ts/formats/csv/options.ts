import { RowforgeError } from '../../errors.js';
import { BOOLEAN, MARK_RULES, oneOf, type Rule, WORDS } from '../../options.js';
import { preview } from '../../printable.js';
import { CsvRule } from '../../wasm/abi.js';
import { TEXT_RULES, type TextOptions } from '../text/options.js';
import { ALIGNED, type Dialect } from './dialect.js';

/** Options of the CSV reader. Each one overrides what would be detected. */
export interface CsvOptions extends TextOptions {
  /**
   * The separator, such as `';'` or `'::'`. For aligned columns, `'\\s+'` is any run of spaces and tabs, and
   * `'\\s{2,}'` leaves single spaces in the cells. Default: a `sep=` line, or what fits the first rows.
   */
  readonly sep?: string;
  /** The quote, or `''` for none. Default: `'"'`, unless the first rows show another. */
  readonly quote?: string;
  /** What comes before a quote inside quotes, or without quotes before a separator. Default: the quote, or a backslash. */
  readonly escape?: string;
  /** A quote that does not wrap its cell is text, or makes a bad row. Default: text, if the first rows have no quoted cell. */
  readonly strayQuotes?: 'keep' | 'error';
  /** Lines that start with this character are skipped, or `''` for none. Default: `'#'`, if the first rows show it. */
  readonly comment?: string;
  /** `false` reads the first row as data, and names the columns `_c0`, `_c1`, …. Default `true`. */
  readonly header?: boolean;
  /** `false` makes every column a string. Default `true`. */
  readonly inferSchema?: boolean;
  /** Lines to skip at the top of each file. Any value, 0 included, turns off the search for a title. */
  readonly skipRows?: number;
  /** Lines to skip right below the header, such as a row of units. Default 0. */
  readonly skipRowsAfterHeader?: number;
  /** Lines to skip at the end of each file. Any value, 0 included, turns off the search for a footer. */
  readonly skipFooter?: number;
  /** Whether rows start with a cell that the header has no name for, as R writes them. Default: detected. */
  readonly rowNames?: boolean;
  /** Whether a row may have empty cells past the last column. Default: detected. */
  readonly trailingSep?: boolean;
  /** Drops spaces and tabs at the start of a cell without quotes. Default `false`. */
  readonly ignoreLeadingWhiteSpace?: boolean;
  /** The same at its end. Default `false`. */
  readonly ignoreTrailingWhiteSpace?: boolean;
  /** `false` keeps a row of separators alone as a row of nulls. Default `true`. */
  readonly skipEmptyRows?: boolean;
  /** Whether a row with too few cells gets nulls, or is a bad row. By default it gets nulls, with a warning. */
  readonly nullPadding?: boolean;
  /** The decimal mark. Default: `','` in a column whose first cells leave no doubt, otherwise `'.'`. */
  readonly decimal?: '.' | ',';
  /** The mark between groups of digits, or `''` for none. Default: the one that the column shows. */
  readonly thousands?: ',' | '.' | ' ' | "'" | '';
  /** Whether to read null words, grouped digits, numbers such as `5.` and dates that are not ISO 8601. Default `true`. */
  readonly detectFormats?: boolean;
  /** Text that means null, besides an empty cell. It replaces the words such as `NA`, unless `detectFormats` is named as `true`. */
  readonly nullValue?: string | readonly string[];
  /** Text that means true, besides `true`. A number counts only in a column that is declared as boolean. */
  readonly trueValue?: string | readonly string[];
  /** The same for false. */
  readonly falseValue?: string | readonly string[];
}

const isMark = (value: unknown) => typeof value === 'string' && /^[^\r\n\x80-\uffff]$/.test(value);
export const MARK: Rule = ['one ASCII character other than a line break', isMark];
const MARK_OR_NONE: Rule = [`${MARK[0]}, or ''`, (value) => value === '' || isMark(value)];

const MAX_SEP_LENGTH = 16;
const SEP: Rule = [
  `text of up to ${MAX_SEP_LENGTH} characters with no line break, such as '\\\\s+' for aligned columns`,
  (value) => typeof value === 'string' && /^[^\r\n\ud800-\udfff]+$/u.test(value) && value.length <= MAX_SEP_LENGTH,
];
const LINE_COUNT: Rule = ['an integer from 0', (value) => Number.isInteger(value) && (value as number) >= 0];

export const CSV_RULES: Readonly<Record<keyof CsvOptions, Rule>> = {
  ...TEXT_RULES,
  sep: SEP,
  quote: MARK_OR_NONE,
  escape: MARK_OR_NONE,
  strayQuotes: oneOf('keep', 'error'),
  comment: MARK_OR_NONE,
  header: BOOLEAN,
  inferSchema: BOOLEAN,
  skipRows: LINE_COUNT,
  skipRowsAfterHeader: LINE_COUNT,
  skipFooter: LINE_COUNT,
  rowNames: BOOLEAN,
  trailingSep: BOOLEAN,
  ignoreLeadingWhiteSpace: BOOLEAN,
  ignoreTrailingWhiteSpace: BOOLEAN,
  skipEmptyRows: BOOLEAN,
  nullPadding: BOOLEAN,
  ...MARK_RULES,
  detectFormats: BOOLEAN,
  nullValue: WORDS,
  trueValue: WORDS,
  falseValue: WORDS,
};

/** The dialect that the options state, with `sep` empty when it is to be detected. It refuses a character in two jobs. */
export function dialectOf(options: CsvOptions, sep = options.sep ?? ''): Dialect {
  const { quote = '"', comment = '', skipEmptyRows = true } = options;
  const escaper = options.escape ?? quote;
  if (sep || quote !== '"' || escaper !== '"' || comment) checkJobs({ sep, quote, escape: escaper, comment });
  const rules =
    (skipEmptyRows ? CsvRule.SkipEmptyRows : 0) |
    (options.ignoreLeadingWhiteSpace ? CsvRule.TrimStart : 0) |
    (options.ignoreTrailingWhiteSpace ? CsvRule.TrimEnd : 0);
  return { sep, quote, escape: escaper, comment, rules };
}

function checkJobs(marks: Omit<Dialect, 'rules'>): void {
  const sep = ALIGNED.has(marks.sep) ? ' \t' : marks.sep;
  const jobs = Object.entries({ ...marks, sep, escape: marks.escape === marks.quote ? '' : marks.escape });
  for (const [name, mark] of jobs.slice(1)) {
    const [first] = jobs.find((job) => job[1].includes(mark)) ?? [];
    if (mark && first !== name)
      throw new RowforgeError('INVALID_OPTION', `${first} and ${name} are both ${preview(mark)}.`);
  }
}
