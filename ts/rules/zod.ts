// A Zod schema as a shape, if its own description (`_zod.def`) shows that a shape says all that it does.
import type { Validator } from '../rule-options.js';
import { typesOf } from './combine.js';
import type { ValueType } from './constraints.js';
import { bound, type Constraint, choice, eachValue, finite, multipleOf, notMatching, size } from './constraints.js';
import { issuesOf, ruleOf } from './issues.js';
import { ANYTHING, isUntyped, type Shape } from './shape.js';

/** The members that are read of a schema's definition, or of a check's. */
interface Definition {
  readonly type?: string;
  readonly check?: string;
  readonly checks?: readonly Zod[];
  readonly coerce?: boolean;
  readonly when?: unknown;
  readonly format: string;
  readonly pattern?: RegExp;
  readonly local?: boolean;
  readonly precision?: number | null;
  readonly fn?: unknown;
  readonly value: number | bigint | Date;
  readonly inclusive: boolean;
  readonly minimum: number;
  readonly maximum: number;
  readonly length: number;
  readonly innerType: Zod;
  readonly element: Zod;
  readonly keyType: Zod;
  readonly valueType: Zod;
  readonly catchall?: Zod;
  readonly shape: Readonly<Record<string, Zod>>;
  readonly defaultValue: unknown;
}

interface Zod extends Validator {
  readonly description?: string;
  readonly _zod: {
    readonly def: Definition;
    readonly traits: ReadonlySet<string>;
    readonly version?: { readonly major: number };
    readonly values?: ReadonlySet<unknown>;
    readonly constr: new (definition: object) => Zod;
    check(payload: { value: unknown; issues: unknown[] }): unknown;
  };
}

/** Thrown at the first part that only Zod can judge. */
const UNPROVEN = Symbol('unproven');

function need(condition: unknown): asserts condition {
  if (!condition) throw UNPROVEN;
}

export function shapeOfZod(validator: Validator): Shape | undefined {
  const schema = validator as Zod;
  if (schema._zod?.version?.major !== 4 || validator['~standard'].vendor !== 'zod') return undefined;
  try {
    return shapeOf(schema, []);
  } catch (thrown) {
    if (thrown === UNPROVEN) return undefined;
    throw thrown;
  }
}

const ATOMS: Readonly<Record<string, ValueType>> = {
  string: 'string',
  number: 'number',
  boolean: 'boolean',
  bigint: 'bigint',
  date: 'Date',
};

function shapeOf(schema: Zod, around: readonly Zod[]): Shape {
  const { def } = schema._zod;
  need(!around.includes(schema));
  const inner = (child: Zod): Shape => shapeOf(child, [...around, schema]);
  const checks = checksOf(schema);
  const bare = bareShape(schema, inner);
  need(checks.length === 0 || !def.innerType);
  const isInteger = checks.some(
    (check) => check._zod.def.check === 'number_format' && /int/.test(check._zod.def.format),
  );
  const own = [...(def.type === 'number' && !isInteger ? [finite()] : []), ...(def.innerType ? [] : bare.constraints)];
  const constraints = [...own, ...checks.flatMap((check) => constraintsOf(check, def.type))].map((constraint) => ({
    ...constraint,
    explain: (value: unknown) => messageOf(schema, constraint.rule, value),
  }));
  return {
    ...bare,
    ...(isInteger && { types: ['integer'] }),
    format: timeFormatOf(schema) ?? bare.format,
    comment: schema.description ?? bare.comment,
    coerces: def.coerce ?? bare.coerces,
    constraints: def.innerType ? bare.constraints : constraints,
  };
}

const checksOf = (schema: Zod): Zod[] => [
  ...(schema._zod.traits.has('$ZodCheck') ? [schema] : []),
  ...(schema._zod.def.checks ?? []),
];

/** JSON Schema's format for a string that holds a date. A time that may lack its offset or its seconds has none. */
export function timeFormatOf(schema: object): string | undefined {
  function formatOf({ format, local, precision }: Definition): string | undefined {
    if (format === 'datetime') return local || precision === -1 ? undefined : 'date-time';
    return format === 'date' ? format : undefined;
  }
  return checksOf(schema as Zod)
    .map(({ _zod }) => formatOf(_zod.def))
    .findLast(Boolean);
}

/** A schema without its checks. */
function bareShape({ _zod: { def, traits, values } }: Zod, inner: (child: Zod) => Shape): Shape {
  const { type = '' } = def;
  if (Object.hasOwn(ATOMS, type)) return typesOf([ATOMS[type]]);
  switch (type) {
    case 'null':
      return typesOf(['null']);
    case 'enum':
    case 'literal': {
      const choices = [...(values ?? [undefined])];
      const shape = typesOf(choices.map((value) => (value === null ? 'null' : typeof value)));
      need(!choices.includes(undefined) && !choices.includes(NaN) && !isUntyped(shape));
      return { ...shape, constraints: [choice(choices.length === 1 ? 'const' : 'enum', choices)] };
    }
    case 'optional':
      need(!traits.has('$ZodExactOptional'));
      return { ...inner(def.innerType), optional: true };
    case 'nullable':
      return { ...inner(def.innerType), nullable: true };
    case 'readonly':
      return inner(def.innerType);
    case 'default':
      // The getter calls the user's function, if the default is one.
      return { ...inner(def.innerType), optional: true, makeDefault: () => def.defaultValue };
    case 'array':
      return { ...typesOf(['array']), items: inner(def.element) };
    case 'record': {
      const [keys, items] = [inner(def.keyType), inner(def.valueType)];
      need(def.keyType._zod.def.type === 'string' && keys.constraints.length === 0 && !keys.coerces);
      return { ...typesOf(['object']), keys, values: items };
    }
    case 'object': {
      const others = def.catchall?._zod.def;
      need(!others || (/^(never|unknown|any)$/.test(others.type ?? '') && !others.checks?.length));
      // Zod reads `toString` and the like from the prototype.
      need(Reflect.ownKeys(def.shape).every((name) => typeof name === 'string' && !(name in Object.prototype)));
      const fields = new Map(Object.entries(def.shape).map(([name, field]) => [name, inner(field)]));
      return { ...ANYTHING, ...typesOf(['object']), fields, isClosed: others?.type === 'never' };
    }
    default:
      throw UNPROVEN;
  }
}

const RANGES: Readonly<Record<string, readonly [number | bigint, number | bigint]>> = {
  safeint: [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
  int32: [-(2 ** 31), 2 ** 31 - 1],
  uint32: [0, 2 ** 32 - 1],
  float32: [-3.4028234663852886e38, 3.4028234663852886e38],
  float64: [-Number.MAX_VALUE, Number.MAX_VALUE],
  int64: [-(2n ** 63n), 2n ** 63n - 1n],
  uint64: [0n, 2n ** 64n - 1n],
};

/** The formats that are their pattern and no more, and those that only Zod's check tells. Neither kind changes a value. */
const BY_PATTERN =
  /^(regex|email|guid|uuid|nanoid|cuid2?|ulid|xid|ksuid|datetime|date|time|duration|ipv4|e164|(lower|upper)case)$/;
const BY_CHECK = /^(emoji|ipv6|mac|cidrv[46]|base64(url)?|jwt|includes|(starts|ends)_with)$/;

function passes(check: Zod, value: unknown): boolean {
  const payload = { value, issues: [] };
  check._zod.check(payload);
  return payload.issues.length === 0;
}

function constraintsOf(check: Zod, type: string | undefined): Constraint[] {
  const { def, constr } = check._zod;
  const isLength = /^(min_length|max_length|length_equals)$/.test(def.check ?? '');
  need(isLength || !def.when);
  if (isLength) {
    const probe = new constr({ ...def, when: undefined, minimum: 2, maximum: 1, length: 1 });
    need(String(probe._zod.def.when) === String(def.when) && (type === 'array' || type === 'string'));
    // Older releases count UTF-16 units, and the kernels count code points.
    need(type === 'array' || passes(probe, '😀') !== (def.check === 'min_length'));
    const measure = type === 'array' ? 'Items' : 'Length';
    const [least, most] = def.check === 'length_equals' ? [def.length, def.length] : [def.minimum, def.maximum];
    need(!Number.isNaN(least) && !Number.isNaN(most));
    return [
      least === undefined ? [] : size('min', measure, least),
      most === undefined ? [] : size('max', measure, most),
    ].flat();
  }
  const isNumber = type === 'number' || type === 'bigint';
  switch (def.check) {
    case 'greater_than':
    case 'less_than': {
      const limit = type === 'date' ? new Date(Number(def.value)) : def.value;
      need((isNumber ? typeof limit === type : type === 'date') && !Number.isNaN(Number(limit)));
      // Zod sees no microseconds, so to it a time is past a limit only from the next millisecond on.
      if (type === 'date' && def.inclusive === (def.check === 'less_than')) {
        const next = new Date(Number(limit) + 1);
        const [rule, strict] = def.inclusive
          ? (['maximum', 'exclusiveMaximum'] as const)
          : (['exclusiveMinimum', 'minimum'] as const);
        return [{ ...bound(strict, next), rule, wanted: bound(rule, limit).wanted }];
      }
      if (def.check === 'less_than') return [bound(def.inclusive ? 'maximum' : 'exclusiveMaximum', limit)];
      return [bound(def.inclusive ? 'minimum' : 'exclusiveMinimum', limit)];
    }
    case 'number_format':
    case 'bigint_format':
      need(isNumber && Object.hasOwn(RANGES, def.format));
      return [bound('minimum', RANGES[def.format][0]), bound('maximum', RANGES[def.format][1])];
    case 'multiple_of': {
      need(isNumber && typeof def.value === type && Number.isFinite(Number(def.value)) && Number(def.value) > 0);
      return [multipleOf(def.value as number, (value) => passes(check, type === 'bigint' ? value : Number(value)))];
    }
    case 'string_format': {
      const { format, pattern } = def;
      need(type === 'string' && !def.fn && (BY_PATTERN.test(format) || BY_CHECK.test(format)));
      const isPlain = BY_PATTERN.test(format) && pattern && !pattern.global && !pattern.sticky;
      const find = isPlain ? notMatching(pattern) : eachValue((value) => passes(check, value));
      return [{ rule: format === 'regex' ? 'pattern' : 'format', wanted: `a valid ${format}`, find }];
    }
    default:
      throw UNPROVEN;
  }
}

/** Zod's message, which may be the user's own or in the user's language. */
function messageOf(schema: Zod, rule: string, stored: unknown): string | undefined {
  const { type } = schema._zod.def;
  const value = type === 'bigint' ? BigInt(stored as number) : type === 'number' ? Number(stored) : stored;
  const issues = issuesOf(schema['~standard'].validate(value));
  return issues?.find((issue) => !issue.path?.length && ruleOf(issue) === rule)?.message;
}
