import { type Reject, RowforgeError } from './errors.js';
import { DEFAULT_LIMITS, type Limits } from './limits.js';
import { preview } from './printable.js';

/** Options for building a DataFrame. A `Session` takes the same ones as its defaults. */
export interface Options extends Partial<Limits> {
  /** The share of rows, in (0, 1], to infer from. `null` means the first row. Default: every row. */
  readonly samplingRatio?: number | null;
  /** `false` turns a value that does not fit into null instead of an error. Default `true`. */
  readonly verifySchema?: boolean;
  /** `'DROPMALFORMED'` drops a bad row and `'PERMISSIVE'` nulls its bad fields; both list it in `rejects`. */
  readonly mode?: 'FAILFAST' | 'DROPMALFORMED' | 'PERMISSIVE';
  /** `'source'` keeps object keys in the order first seen. Default `'sorted'`. */
  readonly fieldOrder?: 'sorted' | 'source';
  /** What inference does with kinds that have no common type. Default `'error'`; for text, `'string'`. */
  readonly conflicts?: 'error' | 'string';
  /** `'error'` refuses keys that a declared schema lacks. Default `'ignore'`. */
  readonly extraFields?: 'ignore' | 'error';
  /** How a long is read back: a number while safe and a bigint beyond (`'auto'`, the default), or always a bigint. */
  readonly longs?: 'auto' | 'bigint';
  /** An IANA zone: for text without an offset, for the day of a `Date`, and for `show`. Default `'UTC'`. */
  readonly timeZone?: string;
  /** Sees every rejected row, in input order. */
  readonly onReject?: (reject: Reject) => void;
}

/** Options with the defaults filled in. `conflicts` stays open, because its default depends on the source. */
export type Settings = Required<Omit<Options, 'conflicts' | 'onReject'>> & Pick<Options, 'conflicts' | 'onReject'>;

export const DEFAULT_SETTINGS: Settings = {
  ...DEFAULT_LIMITS,
  samplingRatio: 1,
  verifySchema: true,
  mode: 'FAILFAST',
  fieldOrder: 'sorted',
  conflicts: undefined,
  extraFields: 'ignore',
  longs: 'auto',
  timeZone: 'UTC',
  onReject: undefined,
};

/** What an option's value must be: in words for the error, and as a test. */
export type Rule = readonly [wanted: string, holds: (value: unknown) => boolean];

export const oneOf = (...choices: readonly unknown[]): Rule => [
  choices.map(preview).join(' or '),
  (value) => choices.includes(value),
];
export const BOOLEAN: Rule = oneOf(true, false);
export const CALLBACK: Rule = ['a function', (value) => typeof value === 'function'];
export const POSITIVE: Rule = [
  'a positive integer or Infinity',
  (value) => value === Infinity || (Number.isInteger(value) && (value as number) > 0),
];

/** Schemas and values are walked recursively, so depth has a ceiling that every engine's stack allows. */
const DEEPEST = 500;

const RULES: Readonly<Record<keyof Options, Rule>> = {
  samplingRatio: [
    'a number in (0, 1], or null',
    (value) => value === null || (typeof value === 'number' && value > 0 && value <= 1),
  ],
  verifySchema: BOOLEAN,
  mode: oneOf('FAILFAST', 'DROPMALFORMED', 'PERMISSIVE'),
  fieldOrder: oneOf('sorted', 'source'),
  conflicts: oneOf('error', 'string'),
  extraFields: oneOf('ignore', 'error'),
  longs: oneOf('auto', 'bigint'),
  timeZone: ["an IANA time zone such as 'Europe/Paris'", isTimeZone],
  onReject: CALLBACK,
  maxDepth: [`an integer from 1 to ${DEEPEST}`, (value) => POSITIVE[1](value) && (value as number) <= DEEPEST],
  maxFields: POSITIVE,
  maxRecordBytes: POSITIVE,
  maxSchemaLength: POSITIVE,
  maxDecompressedBytes: POSITIVE,
};

function isTimeZone(timeZone: unknown): boolean {
  try {
    return typeof timeZone === 'string' && (timeZone === 'UTC' || !!new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

/** Refuses an unknown option or a wrong value: a misspelt option that is ignored would change results silently. */
export function checkOptions(options: object, rules: Readonly<Record<string, Rule>>): void {
  if (typeof options !== 'object' || options === null) {
    throw new RowforgeError('INVALID_OPTION', `options must be an object, not ${preview(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      const advice = `The options here are ${Object.keys(rules).join(', ')}.`;
      throw new RowforgeError('INVALID_OPTION', `there is no option ${preview(name)}.`, { advice });
    }
    const [wanted, holds] = rules[name];
    if (value !== undefined && !holds(value)) {
      throw new RowforgeError('INVALID_OPTION', `${name} must be ${wanted}, not ${preview(value)}.`, { value });
    }
  }
}

/** Checks `options` and lays them over `defaults`. A reader passes the rules for its own options as `more`. */
export function resolveSettings<Given extends Options>(
  defaults: Settings,
  options: Given | undefined,
  more?: Readonly<Record<string, Rule>>,
): Settings & Omit<Given, keyof Options> {
  if (options === undefined) return defaults as Settings & Given;
  checkOptions(options, more ? { ...RULES, ...more } : RULES);
  const settings = { ...defaults };
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined) Reflect.set(settings, name, value);
  }
  return settings as Settings & Given;
}
