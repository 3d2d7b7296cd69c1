import { BOOLEAN, type Rule } from '../../options.js';

/** Options for writing a folder in Hive's layout. */
export interface PartitionOptions {
  /** Makes the path a folder, with a `name=value` folder inside for each value of these columns. */
  readonly partitionBy?: string | readonly string[];
  /** With `partitionBy`, replaces a folder that holds an earlier table. Default `false`. */
  readonly overwrite?: boolean;
}

export const isNames = (value: unknown): boolean =>
  Array.isArray(value) && value.every((name) => typeof name === 'string') && new Set(value).size === value.length;

export const PARTITION_RULES: Readonly<Record<keyof PartitionOptions, Rule>> = {
  partitionBy: ['a column name or an array of distinct ones', (value) => typeof value === 'string' || isNames(value)],
  overwrite: BOOLEAN,
};
