// Spark's forms of options: any letter case, other names, and values as text. What each option is, and what it
// takes, stays in the rules of its reader or writer. Those come first, so an entry here only speaks for a name they lack.
import { RowforgeError } from '../errors.js';
import { ANY, checkOptions, oneOf, type Rule } from '../options.js';
import { preview } from '../printable.js';

/** The tables of rules that a reader or a writer checks its options against. */
export type Rules = readonly Readonly<Record<string, Rule>>[];

/** Options of Spark's that have no counterpart, with the values that ask for what is done anyway. `true` is any. */
export type FixedOptions = Readonly<Record<string, readonly string[] | true>>;

const ALIASES: Readonly<Record<string, string>> = {
  delimiter: 'sep',
  charset: 'encoding',
  codec: 'compression',
  versionAsOf: 'version',
  txnAppId: 'appId',
  txnVersion: 'version',
};

const each = (names: string, values: FixedOptions[string]): FixedOptions =>
  Object.fromEntries(names.split(' ').map((name) => [name, values]));

const TRIMS = 'ignoreLeadingWhiteSpace ignoreTrailingWhiteSpace';

/** The tables are made in functions, so that a bundler can drop them from a program that has no files. */
export function fixedInReading(format: string): FixedOptions | undefined {
  const files = { ...each('ignoreCorruptFiles ignoreMissingFiles', ['false']), recursiveFileLookup: true } as const;
  const text: FixedOptions = { ...files, multiLine: true, locale: ['en-US'] };
  const byFormat: Record<string, FixedOptions> = {
    json: {
      ...text,
      ...each('primitivesAsString prefersDecimal dropFieldIfAllNull allowComments allowSingleQuotes', ['false']),
      ...each('allowUnquotedFieldNames allowNumericLeadingZeros allowUnquotedControlChars', ['false']),
      allowBackslashEscapingAnyCharacter: ['false'],
    },
    csv: {
      ...text,
      enforceSchema: ['false'],
      preferDate: ['true'],
      emptyValue: [''],
      nanValue: ['NaN'],
    },
    text: { ...files, wholetext: ['false'] },
    arrow: files,
    parquet: files,
  };
  return byFormat[format];
}

/** Options of Spark's that a reader accepts without obeying them. It warns where they could have mattered. */
export interface IgnoredOptions {
  readonly lineSep?: string;
  readonly maxColumns?: unknown;
  readonly maxCharsPerColumn?: unknown;
}

const LINE_SEP = /* @__PURE__ */ oneOf('\n', '\r\n');

export const IGNORED_IN_READING: Readonly<Record<string, Rules[number]>> = {
  json: { lineSep: LINE_SEP },
  csv: { lineSep: LINE_SEP, maxColumns: ANY, maxCharsPerColumn: ANY },
};

export function fixedInWriting(format: string): FixedOptions | undefined {
  const text: FixedOptions = { encoding: ['UTF-8'], lineSep: ['\n'] };
  const byFormat: Record<string, FixedOptions> = {
    delta: { partitionOverwriteMode: ['static'] },
    json: { ...text, ignoreNullFields: ['false'] },
    csv: {
      ...text,
      ...each(`${TRIMS} quoteAll`, ['false']),
      ...each('quote escape', ['"']),
      escapeQuotes: ['true'],
      emptyValue: ['""'],
    },
  };
  return byFormat[format];
}

/** Spark passes over the options of other formats, and programs often chain these of CSV to every format. */
const OF_CSV: FixedOptions = /* @__PURE__ */ each('header inferSchema sep multiLine', true);

const keyLike = (name: string, table: object): string | undefined =>
  Object.hasOwn(table, name) ? name : Object.keys(table).find((key) => key.toLowerCase() === name.toLowerCase());

const MARKS = ['sep', 'quote', 'escape', 'comment'];

/** Spark reads `\t` and `\u0001` in a mark as escapes, and takes NUL for no quote, escape or comment at all. */
function markOf(name: string, text: string): string {
  try {
    const mark: string = /^\\./.test(text) ? JSON.parse(`"${text}"`) : text;
    return mark === '\0' && name !== 'sep' ? '' : mark;
  } catch {
    return text;
  }
}

/** The first reading of a value that its rule accepts. If there is none it stays as it is, for the error to show. */
function valueFor(name: string, [, holds]: Rule, value: unknown, isChained: boolean): unknown {
  if (typeof value !== 'string') {
    // Spark makes text of every chained value, so `option('nullValue', -1)` is the text -1.
    const isText = isChained && /number|boolean/.test(typeof value) && !holds(value) && holds(String(value));
    return isText ? String(value) : value;
  }
  const text = MARKS.includes(name) ? markOf(name, value) : value;
  if (holds(text)) return text;
  const lower = text.toLowerCase();
  const readings: unknown[] = [lower === 'uncompressed' ? 'none' : lower, text.toUpperCase()];
  if (lower === 'true' || lower === 'false') readings.push(lower === 'true');
  if (/^[-+]?[\d.]+(e[-+]?\d+)?$/.test(lower)) readings.push(Number(text));
  return readings.find(holds) ?? value;
}

function ruleFor(key: string, rules: Rules): [name: string, rule: Rule] | undefined {
  const table =
    rules.findLast((table) => Object.hasOwn(table, key)) ??
    rules.findLast((table) => keyLike(key, table) !== undefined);
  const name = table && keyLike(key, table);
  return table && name ? [name, table[name]] : undefined;
}

/** `given` under the names and with the values that `rules` know. An unknown option stays, for their check to refuse. */
export function fromSparkOptions(given: object, rules: Rules, fixed: FixedOptions = {}, isChained = false): object {
  const options = Object.entries(given).flatMap(([key, value]) => {
    const alias = () => ALIASES[keyLike(key, ALIASES) as string] ?? key;
    const found = ruleFor(key, rules) ?? ruleFor(alias(), rules);
    if (found) return value === undefined ? [] : [[found[0], valueFor(...found, value, isChained)]];
    const known = isChained ? { ...OF_CSV, ...fixed } : fixed;
    const name = keyLike(alias(), known);
    if (name === undefined) return [[key, value]];
    if (value !== undefined) checkFixed(key, value, known[name]);
    return [];
  });
  return Object.fromEntries(options);
}

export function checkFixed(name: string, value: unknown, values: FixedOptions[string]): void {
  if (values === true || values.some((text) => text.toLowerCase() === String(value).toLowerCase())) return;
  const reason = `rowforge always works as Spark does with ${name} set to ${values.map(preview).join(' or ')}.`;
  throw new RowforgeError('INVALID_OPTION', `${name} cannot be ${preview(value)}: ${reason}`, { value });
}

/** The options of a call over those that were `chained` before it, all in the names and values of `rules`. */
export function mergeOptions(chained: object, given: object | undefined, rules: Rules, fixed?: FixedOptions): object {
  if (given === undefined) return fromSparkOptions(chained, rules, fixed, true);
  if (typeof given !== 'object' || given === null) checkOptions(given);
  return { ...fromSparkOptions(chained, rules, fixed, true), ...fromSparkOptions(given, rules, fixed) };
}
