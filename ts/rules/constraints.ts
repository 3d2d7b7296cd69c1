// The constraints on one value. Each finds the values of a column that break it.
import type { Column } from '../columns/column.js';
import { readValues } from '../columns/read.js';
import { bindCondition, type ConditionArgs, findMatches, type Predicate, parseCondition } from '../conditions/index.js';
import { indexesOfBits } from '../conditions/keep.js';
import { isSet } from '../formats/arrow/bits.js';
import { DEFAULT_SETTINGS } from '../options.js';
import { listed, preview } from '../printable.js';
import { type AnyType, BinaryType, StructField, StructType } from '../types/index.js';
import { withRulesEngine } from '../wasm/rules-engine.js';

/** JSON Schema's types but for null, and the two that TypeBox adds. */
export type ValueType = 'boolean' | 'integer' | 'number' | 'string' | 'array' | 'object' | 'bigint' | 'Date';

/** The indexes of the values that break a constraint, in ascending order. None of them is null. */
type Find = (type: AnyType, column: Column) => readonly number[];

type Limit = readonly [operand: string, operator: string, limit: number | bigint | Date];

export interface Constraint {
  /** JSON Schema's keyword. */
  readonly rule: string;
  /** Such as `at least 3`. */
  readonly wanted: string;
  /** The types that it is about. A value of another passes. Default: all. */
  readonly about?: readonly ValueType[];
  readonly find: Find;
  /** The comparisons that it is made of, if it is no more than those. */
  readonly limits?: readonly Limit[];
  /** The validator's own message for a value. */
  readonly explain?: (value: unknown) => string | undefined;
}

export const NUMBERS: readonly ValueType[] = ['integer', 'number', 'bigint'];

/** For a condition on a column that is named `value`. Any two types of one kind take the same. */
function whereFalse(text: string, args: ConditionArgs): Find {
  const predicates = new Map<string, Predicate>();
  return (type, column) => {
    let predicate = predicates.get(type.kind);
    if (!predicate) {
      const schema = new StructType([new StructField('value', type)]);
      predicate = bindCondition(parseCondition(text, args, DEFAULT_SETTINGS), schema, DEFAULT_SETTINGS);
      predicates.set(type.kind, predicate);
    }
    return predicate.falseRows({ length: column.length, columns: [column] });
  };
}

function whereOutside(limits: readonly Limit[]): Find {
  const text = limits.map(([operand, operator], at) => `${operand} ${operator} :limit${at}`).join(' and ');
  return whereFalse(text, Object.fromEntries(limits.map(([, , limit], at) => [`limit${at}`, limit])));
}

const limited = (...limits: Limit[]): Pick<Constraint, 'limits' | 'find'> => ({ limits, find: whereOutside(limits) });

const BINARY = /* @__PURE__ */ new BinaryType();
const screens = new WeakMap<readonly Constraint[], Find>();

/**
 * Those of a column's constraints that it may break. Nearly every column is within all its limits, and one pass shows that.
 * For the length of strings, their offsets often do: a string has no more characters than bytes, and has one if it has any.
 */
export function inDoubt(constraints: readonly Constraint[], type: AnyType, column: Column): readonly Constraint[] {
  const others = constraints.filter(({ limits }) => !limits);
  if (others.length === constraints.length) return constraints;
  let screen = screens.get(constraints);
  if (!screen) {
    const all = constraints.flatMap(({ limits = [] }) => limits);
    const find = whereOutside(all);
    const byBytes =
      type.kind === 'string' && all.every(([, operator, limit]) => operator === '<=' || Number(limit) <= 1);
    screen = byBytes ? (_, strings) => find(BINARY, strings) : find;
    screens.set(constraints, screen);
  }
  return screen(type, column).length > 0 ? constraints : others;
}

/** For what no condition says: `holds` sees each value that is not null. */
export function eachValue<Value>(holds: (value: Value) => boolean): Find {
  return (type, column) => {
    const failing: number[] = [];
    const values = readValues(type, column, 0, column.length, { structs: 'tuple' });
    for (let index = 0; index < values.length; index++)
      if (values[index] !== null && !holds(values[index] as Value)) failing.push(index);
    return failing;
  };
}

export function notMatching(pattern: RegExp): Find {
  return (_, column) => {
    const matches = findMatches(pattern, column);
    const failing: number[] = [];
    for (let index = 0; index < column.length; index++) {
      if (matches[index >> 3] === 255) index += 7;
      else if (!isSet(matches, index) && isSet(column.validity, index)) failing.push(index);
    }
    return failing;
  };
}

const BOUNDS = {
  minimum: ['>=', 'at least'],
  maximum: ['<=', 'at most'],
  exclusiveMinimum: ['>', 'more than'],
  exclusiveMaximum: ['<', 'less than'],
} as const;

export function bound(rule: keyof typeof BOUNDS, limit: number | bigint | Date): Constraint {
  const [operator, words] = BOUNDS[rule];
  const about: readonly ValueType[] = limit instanceof Date ? ['Date'] : NUMBERS;
  const wanted = `${words} ${limit instanceof Date ? limit.toISOString() : limit}`;
  return { rule, wanted, about, ...limited(['value', operator, limit]) };
}

/** Neither JSON nor Zod has NaN or the infinities. A condition takes NaN for the greatest number. */
export const finite = (): Constraint => ({
  rule: 'type',
  wanted: 'a finite number',
  about: ['number'],
  ...limited(['value', '>', -Infinity], ['value', '<', Infinity]),
});

const SIZES = {
  Length: ['length', 'character', 'string'],
  Items: ['size', 'item', 'array'],
  Properties: ['size', 'key', 'object'],
} as const;

export function size(side: 'min' | 'max', measure: keyof typeof SIZES, limit: number): Constraint {
  const [call, unit, type] = SIZES[measure];
  const [operator, words] = BOUNDS[`${side}imum`];
  const wanted = `${words} ${limit} ${unit}${limit === 1 ? '' : 's'} long`;
  return {
    rule: side + measure,
    wanted,
    about: [type],
    ...limited([`${call}(value)`, operator, limit]),
  };
}

/** What a choice must be to equal a value of a column. */
const CHOICE_TYPES: Partial<Record<AnyType['kind'], RegExp>> = {
  string: /string/,
  boolean: /boolean/,
  integer: /number|bigint/,
  long: /number|bigint/,
  double: /number/,
};

export function choice(rule: 'enum' | 'const', all: readonly unknown[]): Constraint {
  const finds = new Map<string, Find>();
  function findFor(kind: AnyType['kind']): Find {
    const choices = all.filter((value) => CHOICE_TYPES[kind]?.test(typeof value));
    return choices.length > 0 ? whereFalse('value in (:choices)', { choices }) : eachValue(() => false);
  }
  return {
    rule,
    wanted: all.length === 1 ? preview(all[0]) : `one of ${listed(all.map(preview))}`,
    find(type, column) {
      if (!finds.has(type.kind)) finds.set(type.kind, findFor(type.kind));
      return (finds.get(type.kind) as Find)(type, column);
    },
  };
}

/** A number as the decimal that it prints as: its digits, and the power of ten that they are multiplied by. */
function decimalOf(value: number | bigint): [digits: bigint, exponent: number] {
  const [, whole, fraction = '', exponent = 0] = /^(-?\d+)(?:\.(\d+))?(?:e(.+))?$/.exec(String(value)) ?? [
    0,
    '1',
    '',
    NaN,
  ];
  return [BigInt(whole + fraction), Number(exponent) - fraction.length];
}

function isDecimalMultiple(value: number | bigint, divisor: number | bigint): boolean {
  const [[digits, exponent], [units, unitExponent]] = [decimalOf(value), decimalOf(divisor)];
  const least = Math.min(exponent, unitExponent);
  if (Number.isNaN(least)) return false;
  return (digits * 10n ** BigInt(exponent - least)) % (units * 10n ** BigInt(unitExponent - least)) === 0n;
}

/** The kernel passes the plain multiples, and `isMultiple` decides the others. By default it takes both numbers as decimals. */
export function multipleOf(
  divisor: number | bigint,
  isMultiple = (value: number | bigint) => isDecimalMultiple(value, divisor),
): Constraint {
  const [digits, exponent] = decimalOf(divisor);
  const [units, scale] = [Number(digits) * 10 ** Math.max(exponent, 0), Number(`1e${Math.max(-exponent, 0)}`)];
  const find: Find = (type, column) => {
    const { length, validity } = column;
    const values = column.values as ArrayLike<number | bigint>;
    let doubles = column.values as Float64Array;
    if (type.kind !== 'double') {
      doubles = new Float64Array(length);
      for (let index = 0; index < length; index++) doubles[index] = Number(values[index]);
    }
    const doubtful = withRulesEngine((engine) => {
      const [source, out] = [engine.copyIn(doubles, 0, 8 * length), engine.allocate(length / 8)];
      // Past 10^22 a power of ten is no exact double, and with a NaN every value is in doubt.
      engine.kernels.findNonMultiples(source, length, units, scale > 1e22 ? NaN : scale, out);
      return indexesOfBits(engine, out, length);
    });
    return doubtful.filter((index) => isSet(validity, index) && !isMultiple(values[index]));
  };
  return { rule: 'multipleOf', wanted: `a multiple of ${divisor}`, about: NUMBERS, find };
}

const textOfItem = (_key: string, item: unknown): unknown =>
  typeof item === 'bigint' ? `${item}n` : item instanceof Map ? [...item].sort(([a], [b]) => (a < b ? -1 : 1)) : item;

export const UNIQUE_ITEMS: Constraint = {
  rule: 'uniqueItems',
  wanted: 'free of repeated items',
  about: ['array'],
  find: eachValue<unknown[]>(
    (items) => new Set(items.map((item) => JSON.stringify(item, textOfItem))).size === items.length,
  ),
};

/** A value passes if it meets all the constraints of one of the `options`: for `oneOf`, of exactly one. */
export function alternatives(rule: 'anyOf' | 'oneOf', options: readonly (readonly Constraint[])[]): Constraint {
  const wanted = options.map((all) => all.map((one) => one.wanted).join(' and ') || 'anything').join(', or ');
  const find: Find = (type, column) => {
    const met = new Int32Array(column.length).fill(options.length);
    for (const all of options) for (const index of new Set(all.flatMap((one) => one.find(type, column)))) met[index]--;
    const isMet = (count: number) => (rule === 'oneOf' ? count === 1 : count > 0);
    return [...met.keys()].filter((index) => !isMet(met[index]) && isSet(column.validity, index));
  };
  return { rule, wanted: rule === 'oneOf' ? `exactly one of these: ${wanted}` : wanted, find };
}
