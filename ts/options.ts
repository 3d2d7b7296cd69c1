import { isObject } from './argument.js';
import { type Reject, RowforgeError } from './errors.js';
import { DEFAULT_YEAR_MAX, type FieldFormat } from './field-formats.js';
import { DEFAULT_LIMITS, type Limits, MAX_DEPTH_LIMIT } from './limits.js';
import { preview, previewItems } from './printable.js';
import type { WarningOptions, WarningSettings } from './warnings.js';

/** Options for building a DataFrame. A `Session` takes the same ones as its defaults. */
export interface Options extends Partial<Limits>, WarningOptions {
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
  /** Whether values whose names are not the schema's may go to its fields by position. By default they do, with a warning. */
  readonly byPosition?: boolean;
  /** Reads Parquet or Arrow files whose columns differ, as `unionByName` would join them. Text always is. Default `false`. */
  readonly mergeSchema?: boolean;
  /** What text with more digits than a double keeps is inferred as. Default `'decimal'`. */
  readonly longDecimals?: 'decimal' | 'double';
  /** `false` keeps a nested object a struct, even if its keys are data, such as ids. Default `true`. */
  readonly inferMaps?: boolean;
  /** Fields to declare while the rest are inferred, such as `'price decimal(10,2), user.seen timestamp'`. */
  readonly schemaHints?: string;
  /** How fields are written, by their paths, such as `{ due: 'd/M/yyyy', total: 'currency' }`. */
  readonly formats?: Readonly<Record<string, FieldFormat>>;
  /** The latest year that two digits can mean. With 2049, `95` is 1995. Default 2099. */
  readonly twoDigitYearMax?: number;
  /** Cuts timestamps and intervals that are finer than a microsecond, rather than refusing them. Default `false`. */
  readonly truncateNanos?: boolean;
  /** Names a column that gets, as a JSON object, the keys that the schema lacks and the values that do not fit. */
  readonly rescuedDataColumn?: string;
  /** How a long is read back: a number while safe and a bigint beyond (`'auto'`, the default), or always a bigint. */
  readonly longs?: 'auto' | 'bigint';
  /** An IANA zone: for text without an offset, for the day of a `Date`, and for `show`. Default `'UTC'`. */
  readonly timeZone?: string;
  /** On Node, how many threads may work on a large file. The result is the same. Default: the cores, up to 8, and 2 for a stream. */
  readonly threads?: number;
  /** Sees every rejected row, in input order. */
  readonly onReject?: (reject: Reject) => void;
}

type WithoutDefault =
  'conflicts' | 'schemaHints' | 'formats' | 'rescuedDataColumn' | 'threads' | 'onReject' | keyof WarningOptions;

/** The user's options, with the defaults filled in. `conflicts` stays open, because its default depends on the source. */
export type Settings = Required<Omit<Options, WithoutDefault>> & Pick<Options, WithoutDefault> & WarningSettings;

export const DEFAULT_SETTINGS: Settings = {
  ...DEFAULT_LIMITS,
  samplingRatio: 1,
  verifySchema: true,
  mode: 'FAILFAST',
  fieldOrder: 'sorted',
  conflicts: undefined,
  extraFields: 'ignore',
  byPosition: true,
  mergeSchema: false,
  longDecimals: 'decimal',
  inferMaps: true,
  schemaHints: undefined,
  formats: undefined,
  twoDigitYearMax: DEFAULT_YEAR_MAX,
  truncateNanos: false,
  rescuedDataColumn: undefined,
  longs: 'auto',
  timeZone: 'UTC',
  threads: undefined,
  onReject: undefined,
  onWarning: undefined,
  strict: false,
  ignoreWarnings: undefined,
  named: [],
  // Room for `withNewLog`. V8 gives a copy that gains a key a new hidden class each time, which slows a small call by 40%.
  ...{ warnings: undefined, budget: undefined },
};

/** What a table calls its column of rescued data, unless `rescuedDataColumn` names it. */
export const DEFAULT_RESCUED_COLUMN = '_rescued_data';

/** What an option's value must be: in words for the error, and as a test. */
export type Rule = readonly [wanted: string, holds: (value: unknown) => boolean];

export const oneOf = (...choices: readonly unknown[]): Rule => [
  choices.map(preview).join(' or '),
  (value) => choices.includes(value),
];
export const BOOLEAN: Rule = oneOf(true, false);
/** For an option whose value is checked elsewhere. */
export const ANY: Rule = ['anything', () => true];
export const TEXT: Rule = ['a string that is not empty', (value) => typeof value === 'string' && value !== ''];
export const CALLBACK: Rule = ['a function', (value) => typeof value === 'function'];
export const POSITIVE: Rule = [
  'a positive integer or Infinity',
  (value) => value === Infinity || (Number.isInteger(value) && (value as number) > 0),
];

export const WORDS: Rule = [
  'a string or an array of strings',
  (value) => [value].flat().every((text) => typeof text === 'string'),
];
export const YEAR: Rule = [
  'a year from 1099 to 2999',
  (value) => Number.isInteger(value) && (value as number) >= 1099 && (value as number) < 3000,
];
export const MARK_RULES = { decimal: oneOf('.', ','), thousands: oneOf(',', '.', ' ', "'", '') };

export const WARNING_RULES: Readonly<Record<keyof WarningOptions, Rule>> = {
  onWarning: CALLBACK,
  strict: BOOLEAN,
  ignoreWarnings: [
    'an array of warning codes',
    (value) => Array.isArray(value) && value.every((code) => typeof code === 'string'),
  ],
};

export const OPTION_RULES: Readonly<Record<keyof Options, Rule>> = {
  samplingRatio: [
    'a number in (0, 1], or null',
    (value) => value === null || (typeof value === 'number' && value > 0 && value <= 1),
  ],
  verifySchema: BOOLEAN,
  mode: oneOf('FAILFAST', 'DROPMALFORMED', 'PERMISSIVE'),
  fieldOrder: oneOf('sorted', 'source'),
  conflicts: oneOf('error', 'string'),
  extraFields: oneOf('ignore', 'error'),
  byPosition: BOOLEAN,
  mergeSchema: BOOLEAN,
  longDecimals: oneOf('decimal', 'double'),
  inferMaps: BOOLEAN,
  schemaHints: ["a list of fields, such as 'price decimal(10,2)'", (value) => typeof value === 'string'],
  formats: ["an object such as { total: 'currency' }", (value) => isObject(value) && !(value instanceof Map)],
  twoDigitYearMax: YEAR,
  truncateNanos: BOOLEAN,
  rescuedDataColumn: ['a column name', (value) => typeof value === 'string' && value !== ''],
  longs: oneOf('auto', 'bigint'),
  timeZone: ["an IANA time zone such as 'Europe/Paris'", isTimeZone],
  threads: POSITIVE,
  onReject: CALLBACK,
  ...WARNING_RULES,
  maxDepth: [
    `an integer from 1 to ${MAX_DEPTH_LIMIT}`,
    (value) => POSITIVE[1](value) && (value as number) <= MAX_DEPTH_LIMIT,
  ],
  maxFields: POSITIVE,
  maxRecordBytes: POSITIVE,
  maxSchemaLength: POSITIVE,
  maxDecompressedBytes: POSITIVE,
  maxMemoryBytes: POSITIVE,
};

function isTimeZone(timeZone: unknown): boolean {
  try {
    return typeof timeZone === 'string' && (timeZone === 'UTC' || !!new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

/** Refuses an unknown option or a wrong value: a misspelt option that is ignored would change results silently. */
export function checkOptions(options: object, ...tables: Readonly<Record<string, Rule>>[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new RowforgeError('INVALID_OPTION', `options must be an object, not ${preview(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    // Merging the tables would take longer than reading ten rows does.
    const rules = tables.findLast((table) => Object.hasOwn(table, name));
    if (!rules) {
      const advice = `The options here are ${[...new Set(tables.flatMap(Object.keys))].join(', ')}.`;
      throw new RowforgeError('INVALID_OPTION', `there is no option ${preview(name)}.`, { advice });
    }
    const [wanted, holds] = rules[name];
    if (value !== undefined && !holds(value)) {
      throw new RowforgeError('INVALID_OPTION', `${name} must be ${wanted}, not ${previewItems(value)}.`, { value });
    }
  }
}

/** Checks `options` and lays them over `defaults`. A reader passes the rules for its own options as `more`. */
export function resolveSettings<Given extends Options>(
  defaults: Settings,
  options: Given | undefined,
  ...more: Readonly<Record<string, Rule>>[]
): Settings & Omit<Given, keyof Options> {
  if (options === undefined) return defaults as Settings & Given;
  checkOptions(options, OPTION_RULES, ...more);
  return overlay(defaults, options) as Settings & Given;
}

/** `defaults` with each option that has a value in its place, and listed as named. */
export function overlay<Defaults extends WarningSettings>(defaults: Defaults, options: object): Defaults {
  const settings = { ...defaults, named: [...defaults.named] };
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    Reflect.set(settings, name, value);
    settings.named.push(name);
  }
  return settings;
}

/** An array of distinct strings. */
export const isNames = (value: unknown): boolean =>
  Array.isArray(value) && value.every((name) => typeof name === 'string') && new Set(value).size === value.length;
