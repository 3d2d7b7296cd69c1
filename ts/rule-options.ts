import { ANY, POSITIVE, type Rule } from './options.js';

/** A [Standard Schema](https://standardschema.dev) of a row, such as one of Zod, Valibot or ArkType. */
export interface Validator<Output = unknown> {
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly output: Output } | undefined;
  };
}

/** A condition, or a function that gives `false` for a bad row. As in SQL, null passes. */
export type Check<Row = never> = string | CheckMethod<Row>['check'];

/** As a method, it lets a frame of known fields go where any frame does. */
interface CheckMethod<Row> {
  check(row: Row): unknown;
}

/** What rows must meet besides their types. A row that does not is a bad row, and goes as `mode` says. */
export interface RuleOptions<Row = never> {
  /** A JSON Schema of a row, whose types and constraints both count. */
  readonly jsonSchema?: object;
  /** By name, such as `{ free_is_small: "plan <> 'free' or seats <= 5" }`. */
  readonly checks?: Readonly<Record<string, Check<Row>>>;
  /** Keys, each a column or a list of columns. The first row of a key is kept, and a key with a null equals no other. */
  readonly unique?: string | readonly (string | readonly string[])[];
  /** The bytes of memory that the keys of `unique` may take. Default 1 GiB. */
  readonly maxUniqueBytes?: number;
  /** Other names of a field, in a header or as a key, such as `{ email: ['E-mail Address'] }`. */
  readonly aliases?: Readonly<Record<string, string | readonly string[]>>;
}

/** The code of the rules looks into their values. */
export const RULE_OPTIONS: Readonly<Record<keyof RuleOptions, Rule>> = {
  jsonSchema: ANY,
  checks: ANY,
  unique: ANY,
  maxUniqueBytes: POSITIVE,
  aliases: ANY,
};

export const NO_RULES = { jsonSchema: undefined, checks: undefined, unique: undefined, aliases: undefined };

export const isValidator = (schema: unknown): schema is Validator => !!(schema as Validator | undefined)?.['~standard'];

export const hasRules = (schema: unknown, options: RuleOptions | undefined): boolean =>
  isValidator(schema) || (options?.jsonSchema ?? options?.checks ?? options?.unique ?? options?.aliases) !== undefined;
