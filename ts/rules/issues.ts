// What a validator says of a bad row, in the terms of our own faults.
import { fieldPath } from '../types/index.js';

/** Standard Schema has `message` and `path`. The rest are Zod's, Valibot's and ArkType's own. */
export interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
  readonly code?: string;
  readonly type?: string;
  readonly origin?: string;
  readonly inclusive?: boolean;
  readonly format?: string;
  readonly values?: readonly unknown[];
}

export const issuesOf = (result: unknown): readonly Issue[] | undefined => (result as { issues?: Issue[] }).issues;

const KEYWORDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    invalid_type: 'type',
    not_multiple_of: 'multipleOf',
    min_value: 'minimum',
    max_value: 'maximum',
    gt_value: 'exclusiveMinimum',
    lt_value: 'exclusiveMaximum',
    multiple_of: 'multipleOf',
    min_length: 'minLength',
    max_length: 'maxLength',
    picklist: 'enum',
    literal: 'const',
    regex: 'pattern',
    min: 'minimum',
    max: 'maximum',
    divisor: 'multipleOf',
    unit: 'const',
  }),
);

/** JSON Schema's keyword for an issue, or else the validator's own name for it. */
export function ruleOf({ code, type, origin, inclusive, format, values }: Issue): string | undefined {
  if (code === 'invalid_format') return format === 'regex' ? 'pattern' : 'format';
  if (code === 'invalid_value') return values?.length === 1 ? 'const' : 'enum';
  if (code === 'too_small' || code === 'too_big') {
    const [side, word] = code === 'too_small' ? ['min', 'Minimum'] : ['max', 'Maximum'];
    if (origin === 'string' || origin === 'array') return side + (origin === 'string' ? 'Length' : 'Items');
    return inclusive === false ? `exclusive${word}` : word.toLowerCase();
  }
  const name = code ?? type;
  return typeof name === 'string' ? (KEYWORDS.get(name) ?? name) : undefined;
}

export const stepsOf = ({ path = [] }: Issue): PropertyKey[] =>
  Array.from(path, (step) => (typeof step === 'object' && step !== null ? step.key : step));

export const pathOf = (steps: readonly PropertyKey[]): string =>
  steps.reduce<string>(
    (path, step) => (typeof step === 'number' ? `${path}[${step}]` : fieldPath(path, String(step))),
    '',
  );
