import { RowforgeError } from '../errors.js';
import { PARTITION_RULES } from '../folders/options.js';
import { formatsOf } from '../ingest/formats/parse.js';
import type { Limits } from '../limits.js';
import {
  checkOptions,
  DEFAULT_RESCUED_COLUMN,
  DEFAULT_SETTINGS,
  type Options,
  oneOf,
  POSITIVE,
  type Rule,
  resolveSettings,
  type Settings,
} from '../options.js';
import type { Row } from '../row/index.js';
import { hasRules, isValidator, RULE_OPTIONS, type RuleOptions, type Validator } from '../rule-options.js';
import { columnsOfRules } from '../rules/table.js';
import { SIGNAL } from '../storage/source.js';
import { DataType, parseDataType, StructType } from '../types/index.js';
import type { WarningOptions } from '../warnings.js';
import { isValidName } from './write/columns.js';

/** Options of `openTable`. */
export interface TableOptions
  extends Pick<
      Options,
      'schemaHints' | 'formats' | 'twoDigitYearMax' | 'truncateNanos' | 'timeZone' | 'longs' | 'fieldOrder' | 'threads'
    >,
    Partial<Limits>,
    RuleOptions<Row>,
    WarningOptions {
  /** The columns that a new table is partitioned by. For a table that exists, they must be its own. */
  readonly partitionBy?: string | readonly string[];
  /** The columns that a new table starts with. Default: those of its first rows. A validator also judges the rows of each call. */
  readonly schema?: string | StructType | Validator;
  /** What becomes of a key that the table lacks. Default `'addNewColumns'`. */
  readonly schemaEvolution?: 'addNewColumns' | 'rescue' | 'failOnNewColumns';
  /** The column that gets, as a JSON object, what has no other place. Default `'_rescued_data'`. */
  readonly rescuedDataColumn?: string;
}

/** Options of one commit. */
export interface CommitOptions {
  /** With `version`, makes the call idempotent: it does nothing if this application has committed that version or a later one. */
  readonly appId?: string;
  readonly version?: number | bigint;
  /** Stops the writing before its commit, and fails with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** Options of `append` and `overwrite`. Those of the table hold for this call alone, as a remedy needs. */
export interface AppendOptions extends CommitOptions, Omit<TableOptions, 'partitionBy' | 'schema'> {
  /** Judges the rows of this call. */
  readonly schema?: Validator;
}

/** Options of `writer`. A batch is committed when it reaches any of these. */
export interface TableWriterOptions {
  /** Default 100,000. */
  readonly maxRows?: number;
  /** The size of the rows in memory, estimated from a sample. Default 64,000,000. */
  readonly maxBytes?: number;
  /** The time since the batch's first row. Default 1,000. */
  readonly maxDelayMs?: number;
}

/** Options of `compact`. */
export interface CompactOptions {
  /** The size to aim at, in bytes. Files of more than half of it stay as they are. Default 100 MiB. */
  readonly targetSize?: number;
}

export type TableSettings = Settings &
  RuleOptions & {
    readonly schema?: Validator;
    readonly partitionBy?: readonly string[];
    readonly initialSchema: StructType;
    readonly rescuedName: string;
    readonly schemaEvolution: NonNullable<TableOptions['schemaEvolution']>;
  };

/** `resolveSettings` has the rule. */
const SHARED: Rule = ['', () => true];

const OWN_RULES = {
  partitionBy: PARTITION_RULES.partitionBy,
  ...RULE_OPTIONS,
  schema: [
    'a StructType, a datatype string or a validator',
    (value) => typeof value === 'string' || value instanceof DataType || isValidator(value),
  ],
  schemaEvolution: oneOf('addNewColumns', 'rescue', 'failOnNewColumns'),
} satisfies Record<string, Rule>;

/** The options that drop a row or null a value are left out. A table keeps what it is given, or says no. */
export const TABLE_RULES: Readonly<Record<keyof TableOptions, Rule>> = {
  ...OWN_RULES,
  rescuedDataColumn: ['a name that Delta allows', (value) => typeof value === 'string' && isValidName(value)],
  schemaHints: SHARED,
  formats: SHARED,
  twoDigitYearMax: SHARED,
  truncateNanos: SHARED,
  timeZone: SHARED,
  longs: SHARED,
  fieldOrder: SHARED,
  onWarning: SHARED,
  strict: SHARED,
  ignoreWarnings: SHARED,
  maxDepth: SHARED,
  maxFields: SHARED,
  maxRecordBytes: SHARED,
  maxSchemaLength: SHARED,
  maxDecompressedBytes: SHARED,
  maxMemoryBytes: SHARED,
  threads: SHARED,
};

export const WRITER_RULES: Readonly<Record<keyof TableWriterOptions, Rule>> = {
  maxRows: POSITIVE,
  maxBytes: POSITIVE,
  maxDelayMs: ['a number from 0', (value) => typeof value === 'number' && value >= 0],
};

export const COMPACT_RULES: Readonly<Record<keyof CompactOptions, Rule>> = { targetSize: POSITIVE };

export const COMMIT_RULES: Readonly<Record<keyof CommitOptions, Rule>> = {
  appId: ['a string that is not empty', (value) => typeof value === 'string' && /^\P{Cs}+$/u.test(value)],
  version: ['a safe integer', (value) => /number|bigint/.test(typeof value) && Number.isSafeInteger(Number(value))],
  signal: SIGNAL,
};

export function checkCommitOptions(options: CommitOptions): void {
  checkOptions(options, COMMIT_RULES);
  if ((options.appId === undefined) === (options.version === undefined)) return;
  throw new RowforgeError('INVALID_OPTION', 'appId and version go together.');
}

export function tableSettings(options: TableOptions): TableSettings {
  checkOptions(options, TABLE_RULES);
  const {
    partitionBy,
    schema,
    schemaEvolution = 'addNewColumns',
    ...settings
  } = resolveSettings(DEFAULT_SETTINGS, options, OWN_RULES);
  formatsOf(settings.formats);
  const [validator, declared] = isValidator(schema) ? [schema] : [undefined, schema];
  const ofRules = hasRules(validator, settings) ? columnsOfRules({ ...settings, schema: validator }) : undefined;
  const initialSchema =
    typeof declared === 'string' ? parseDataType(declared, settings) : (declared ?? ofRules ?? new StructType());
  if (!(initialSchema instanceof StructType)) {
    throw new RowforgeError('INVALID_OPTION', `schema must name its columns, and ${initialSchema} does not.`);
  }
  const unusable = [partitionBy ?? []].flat().find((name) => /\p{Cc}/u.test(name));
  if (unusable !== undefined) {
    const reason = 'delta-rs cannot write to a table whose partition column has a control character in its name.';
    throw new RowforgeError('INVALID_OPTION', reason, { path: unusable, advice: 'Rename it.' });
  }
  return {
    ...settings,
    partitionBy: partitionBy === undefined ? undefined : [partitionBy].flat(),
    schema: validator,
    initialSchema,
    schemaEvolution,
    rescuedName: settings.rescuedDataColumn ?? DEFAULT_RESCUED_COLUMN,
  };
}

const { partitionBy: _, ...CALL_RULES } = { ...TABLE_RULES, schema: ['a validator', isValidator] satisfies Rule };

/** The options of an append: those of its commit, and the table's `settings` with the others over them. Formats add up. */
export function appendSettings(settings: TableSettings, options: AppendOptions): [CommitOptions, TableSettings] {
  checkOptions(options, COMMIT_RULES, CALL_RULES);
  const { appId, version, signal, ...own } = options;
  const commit = { appId, version, signal };
  checkCommitOptions(commit);
  if (Object.keys(own).length === 0) return [commit, settings];
  const changed = resolveSettings(settings, own, OWN_RULES) as TableSettings;
  const formats = own.formats ? { ...settings.formats, ...own.formats } : settings.formats;
  return [commit, { ...changed, formats, rescuedName: changed.rescuedDataColumn ?? DEFAULT_RESCUED_COLUMN }];
}
