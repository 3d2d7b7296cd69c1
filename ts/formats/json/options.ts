import type { Rule } from '../../options.js';
import { TEXT_RULES, type TextOptions } from '../text/options.js';

/** Options of the JSON reader. */
export interface JsonOptions extends TextOptions {
  /** The key, such as `'features'`, under which a wrapper object holds the records. Dots lead further in, and `''` is none. */
  readonly recordsAt?: string;
}

export const JSON_RULES: Readonly<Record<keyof JsonOptions, Rule>> = {
  ...TEXT_RULES,
  recordsAt: ['a string', (key) => typeof key === 'string'],
};
