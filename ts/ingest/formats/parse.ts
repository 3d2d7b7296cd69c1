// Checks the `formats` option, and lays it out as the rows are.
import { RowforgeError } from '../../errors.js';
import { asFieldOptions, type FieldFormat, type FieldOptions } from '../../field-formats.js';
import { checkOptions, MARK_RULES, type Rule, WORDS, YEAR } from '../../options.js';
import { preview } from '../../printable.js';
import { type AnyType, TimeType } from '../../types/index.js';
import { FormatKind } from '../../wasm/abi.js';
import { RULES } from '../kinds.js';
import { compilePattern, type Pattern } from './patterns.js';

export interface ParsedFormat {
  /** The key in `formats`, and what it has there. */
  readonly key: string;
  readonly options: FieldOptions;
  readonly kind: FormatKind;
  /** The type that it gives a field, unless that depends on the values. */
  readonly type?: AnyType;
  readonly patterns: readonly Pattern[];
  /** The digits of a second that the unit of an epoch time has. */
  readonly epochPlaces: number;
}

/** What `formats` says of one place, and of those within it. `element` leads into an array, and `value` into a map. */
export interface FormatNode {
  format?: ParsedFormat;
  children?: Map<string, FormatNode>;
}

export const EPOCHS = ['epochSeconds', 'epochMillis', 'epochMicros', 'epochNanos'] as const;

const NAMES: ReadonlyMap<unknown, FormatKind> = new Map([
  ['number', FormatKind.Number],
  ['currency', FormatKind.Currency],
  ['percent', FormatKind.Percent],
  ['boolean', FormatKind.Boolean],
  ...EPOCHS.map((name) => [name, FormatKind.Epoch] as const),
]);

const NAME: Rule = [
  'a name, a pattern or an array of patterns',
  (value) => [value].flat().length > 0 && [value].flat().every((text) => typeof text === 'string' && text !== ''),
];

const FIELD_RULES: Readonly<Record<keyof FieldOptions, Rule>> = {
  format: NAME,
  ...MARK_RULES,
  nullValue: WORDS,
  trueValue: WORDS,
  falseValue: WORDS,
  twoDigitYearMax: YEAR,
};

let last: { readonly text: string; readonly root: FormatNode } | undefined;

/** The formats of a whole row. */
export function formatsOf(formats: Readonly<Record<string, FieldFormat>> | undefined): FormatNode | undefined {
  if (!formats) return undefined;
  const given = Object.entries(formats).filter(([, format]) => format !== undefined);
  for (const [, format] of given) checkOptions(asFieldOptions(format), FIELD_RULES);
  const text = JSON.stringify(given);
  // The copy keeps a later change to the user's object out of the result.
  if (last?.text !== text) last = { text, root: layOut(JSON.parse(text)) };
  return last.root.children && last.root;
}

function layOut(formats: readonly [string, FieldFormat][]): FormatNode {
  const root: FormatNode = {};
  for (const [key, format] of formats) {
    let node = root;
    for (const step of stepsOf(key)) {
      node.children ??= new Map();
      node = node.children.get(step) ?? (node.children.set(step, {}).get(step) as FormatNode);
    }
    node.format = parseFormat(key, asFieldOptions(format));
  }
  // A column may have a dot in its name, which its key need not put in backticks.
  for (const [key, format] of formats) {
    if (!root.children?.has(key)) root.children?.set(key, { format: parseFormat(key, asFieldOptions(format)) });
  }
  return root;
}

/** The names along a path, which is written as in `schemaHints` or as in a warning. */
export function stepsOf(path: string): string[] {
  const steps = [...path.matchAll(/`((?:[^`]|``)*)`|\[\d*\]|(?:[^.`[]|\[(?!\d*\]))+/g)].map(([text, quoted]) =>
    quoted === undefined ? text.replace(/^\[\d*\]$/, 'element') : quoted.replaceAll('``', '`'),
  );
  return steps.length > 0 ? steps : [path];
}

export const nodeAt = (root: FormatNode | undefined, steps: readonly string[]): FormatNode | undefined =>
  steps.reduce((node, step) => node?.children?.get(step), root);

/** Whether any place at or within `node` has a format for which `holds`. */
export const someFormat = (node: FormatNode | undefined, holds: (format: ParsedFormat) => boolean): boolean =>
  !!node &&
  ((!!node.format && holds(node.format)) ||
    [...(node.children?.values() ?? [])].some((child) => someFormat(child, holds)));

export const isAmount = (kind: FormatKind): boolean =>
  kind === FormatKind.Number || kind === FormatKind.Currency || kind === FormatKind.Percent;

function parseFormat(key: string, options: FieldOptions): ParsedFormat {
  const { format, decimal, thousands, trueValue, falseValue } = options;
  const invalid = (reason: string) => new RowforgeError('INVALID_OPTION', reason, { path: key });
  const hasMarks = decimal !== undefined || thousands !== undefined;
  const hasWords = trueValue !== undefined || falseValue !== undefined;
  const implied = hasMarks ? FormatKind.Number : hasWords ? FormatKind.Boolean : FormatKind.None;
  const kind = format === undefined ? implied : (NAMES.get(format) ?? FormatKind.Pattern);
  if (hasMarks && !isAmount(kind)) throw invalid('decimal and thousands are for numbers, which this format is not.');
  if (hasWords && kind !== FormatKind.Boolean) throw invalid('trueValue and falseValue are for booleans alone.');
  if (decimal && decimal === thousands) throw invalid(`decimal and thousands are both '${decimal}'.`);

  const names = `The formats are ${[...NAMES.keys()].join(', ')}, and patterns. `;
  const texts = kind === FormatKind.Pattern ? [format ?? []].flat() : [];
  const patterns = texts.map((text) => compilePattern(text, 'the format', names, key));
  const hasDates = patterns.some(({ hasDate }) => hasDate);
  // Such a value would be given a day that it does not have, or be moved by its offset.
  const odd = patterns.find(({ hasDate, hasClock, hasOffset }) => !hasDate && (hasDates || hasOffset || !hasClock));
  if (odd) throw invalid(`the format ${preview(odd.text)} needs a date.`);
  let type: AnyType | undefined;
  if (kind === FormatKind.Boolean) type = RULES.boolean.inferred;
  else if (kind === FormatKind.Pattern && !hasDates) type = new TimeType();
  else if (kind === FormatKind.Epoch || patterns.some(({ hasClock }) => hasClock)) type = RULES.timestamp.inferred;
  else if (kind === FormatKind.Pattern) type = RULES.date.inferred;
  return { key, options, kind, type, patterns, epochPlaces: 3 * EPOCHS.indexOf(format as never) };
}
