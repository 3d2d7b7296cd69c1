// A JSON Schema as a shape. Of a validator's only the types count, since the validator judges the rest.

import { isObject } from '../argument.js';
import { RowforgeError } from '../errors.js';
import { type Limits, limitExceeded } from '../limits.js';
import { listed, preview } from '../printable.js';
import { fieldPath } from '../types/index.js';
import { follow, jsonType } from '../types/json-schema.js';
import { misspelt } from '../types/nearest.js';
import { allOf, anyOf, NOTHING, typesOf } from './combine.js';
import type { ValueType } from './constraints.js';
import {
  alternatives,
  bound,
  type Constraint,
  choice,
  finite,
  multipleOf,
  notMatching,
  size,
  UNIQUE_ITEMS,
} from './constraints.js';
import { ANYTHING, childShapes, isUntyped, type Shape } from './shape.js';
import { FORMAT_NAMES, formatConstraints } from './string-formats.js';

type Node = Readonly<Record<string, unknown>>;

const TYPES = ['null', 'boolean', 'integer', 'number', 'string', 'array', 'object', 'bigint', 'Date'];

/** The keywords that constrain a value and are not verified. */
export const REFUSED_KEYWORDS: readonly string[] = `not if contains prefixItems patternProperties dependentRequired
  dependentSchemas dependencies unevaluatedItems unevaluatedProperties $dynamicRef $recursiveRef formatMinimum
  formatMaximum formatExclusiveMinimum formatExclusiveMaximum minimumTimestamp maximumTimestamp
  exclusiveMinimumTimestamp exclusiveMaximumTimestamp multipleOfTimestamp`.split(/\s+/);

const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;
const isLimit = (value: unknown): boolean => Number.isFinite(value) || typeof value === 'bigint';
const isText = (value: unknown): boolean => typeof value === 'string';

/** What a keyword's value must be, and its constraints. */
type Keyword = readonly [isValid: (value: unknown) => boolean, constrain: (value: never, node: Node) => Constraint[]];

const sizeKeyword = (...kind: [Parameters<typeof size>[0], Parameters<typeof size>[1]]): Keyword => [
  isCount,
  (limit: number) => [size(...kind, limit)],
];

/** In draft 4, `exclusiveMinimum: true` changes the meaning of `minimum`. */
const boundKeywords = (plain: 'minimum' | 'maximum', strict: 'exclusiveMinimum' | 'exclusiveMaximum') => ({
  [plain]: [isLimit, (limit: number, node) => [bound(node[strict] === true ? strict : plain, limit)]] as Keyword,
  [strict]: [
    (value) => isLimit(value) || typeof value === 'boolean',
    (limit: number | boolean) => (typeof limit === 'boolean' ? [] : [bound(strict, limit)]),
  ] as Keyword,
});

const KEYWORDS: Readonly<Record<string, Keyword>> = {
  ...boundKeywords('minimum', 'exclusiveMinimum'),
  ...boundKeywords('maximum', 'exclusiveMaximum'),
  multipleOf: [(value) => isLimit(value) && (value as number) > 0, (divisor: number) => [multipleOf(divisor)]],
  minLength: sizeKeyword('min', 'Length'),
  maxLength: sizeKeyword('max', 'Length'),
  minItems: sizeKeyword('min', 'Items'),
  maxItems: sizeKeyword('max', 'Items'),
  minProperties: sizeKeyword('min', 'Properties'),
  maxProperties: sizeKeyword('max', 'Properties'),
  uniqueItems: [(value) => typeof value === 'boolean', (isOn: boolean) => (isOn ? [UNIQUE_ITEMS] : [])],
  pattern: [
    (value) => isText(value) && !!regExpOf(value as string),
    (source: string) => {
      const find = notMatching(regExpOf(source) as RegExp);
      return [{ rule: 'pattern', wanted: `a match of ${preview(source)}`, about: ['string'], find }];
    },
  ],
  format: [(value) => FORMAT_NAMES.includes(value as string), formatConstraints],
};

/** Those that `translate` reads itself. */
const STRUCTURE = `type enum const properties required additionalProperties propertyNames items allOf anyOf oneOf
  nullable default`.split(/\s+/);
const VERIFIED = [...Object.keys(KEYWORDS), ...STRUCTURE];
/** Those that say nothing by themselves, and are spelt much like others. */
const ANNOTATIONS = ['title', 'then', 'else', 'additionalItems', 'enumNames', 'time', 'name'];

/** JSON Schema reads a pattern by code points. Many in use escape a letter needlessly, which only the older syntax takes. */
function regExpOf(source: string): RegExp | undefined {
  for (const flags of ['u', '']) {
    try {
      return new RegExp(source, flags);
    } catch {}
  }
  return undefined;
}

function refused(path: string, what: string, advice = 'Take it out, and write a check in its place.'): RowforgeError {
  const reason = `${what} of the JSON Schema cannot be verified.`;
  return new RowforgeError('UNSUPPORTED_JSON_SCHEMA', reason, { path: path || undefined, advice });
}

/** With `typesOnly`, nothing is refused, and the shape is as wide as it has to be. */
export function shapeOfJsonSchema(root: unknown, limits: Limits, typesOnly: boolean): Shape {
  const open = new Set<unknown>();
  let visits = 0;

  function translate(given: unknown, base: unknown, path: string, depth: number): Shape {
    const refuse = (what: string, advice?: string): Shape => {
      if (typesOnly) return ANYTHING;
      throw refused(path, what, advice);
    };
    if (typeof given === 'boolean') return given ? ANYTHING : NOTHING;
    if (!isObject(given)) return refuse(`the part ${preview(given)}`, 'A schema is an object, true or false.');
    if (open.has(given)) return refuse('a recursive $ref');
    if (depth > limits.maxDepth || open.size > 4 * limits.maxDepth) throw limitExceeded('maxDepth', limits, { path });
    // References can multiply a small document, so the work is bounded and not just the result.
    if (++visits > 8 * limits.maxFields) throw limitExceeded('maxFields', limits);
    const node = withRecordAsMap(given);
    if (isText(node.$id) && !(node.$id as string).startsWith('#')) base = given;
    const same = (other: unknown): Shape => translate(other, base, path, depth);
    const inner = (other: unknown, innerPath = `${path}[]`): Shape => translate(other, base, innerPath, depth + 1);
    const listAt = (keyword: string): readonly unknown[] => {
      const list = node[keyword] ?? [];
      if (!Array.isArray(list)) refuse(`the ${keyword} ${preview(list)}`, 'It must be an array.');
      return Array.isArray(list) ? list : [];
    };

    open.add(given);
    const parts = [ownShape(node, path, typesOnly), ...listAt('allOf').map(same)];
    if ('const' in node) parts.push(choiceOf('const', [node.const], refuse));
    if ('enum' in node) parts.push(choiceOf('enum', listAt('enum'), refuse));
    if ('$ref' in node) {
      const target = follow(base, String(node.$ref));
      parts.push(target === undefined ? refuse(`the $ref ${preview(node.$ref)}`, REF_ADVICE) : same(target));
    }

    const { properties = {}, additionalProperties: others, items, propertyNames } = node;
    const required = listAt('required').map(String);
    if (!isObject(properties)) refuse(`the properties ${preview(properties)}`, 'They must be an object.');
    const fields = new Map<string, Shape>();
    for (const [name, property] of Object.entries(properties as Node))
      fields.set(name, { ...inner(property, fieldPath(path, name)), optional: !required.includes(name) });
    for (const name of required) if (!fields.has(name)) fields.set(name, ANYTHING);
    const values = typeof others === 'object' ? inner(others) : undefined;
    const tuple = [...listAt('prefixItems'), ...(Array.isArray(items) ? items : [])];
    if (Array.isArray(items)) refuse('an array of items');
    const elements = [...tuple, ...(items === undefined || Array.isArray(items) ? [] : [items])].map((one) =>
      inner(one),
    );
    const hasFields = fields.size > 0 || others === false || ('properties' in node && !values);
    parts.push({
      ...ANYTHING,
      fields: hasFields ? fields : undefined,
      isClosed: others === false,
      values: values && !(hasFields && isAnything(values)) ? values : undefined,
      keys: propertyNames === undefined ? undefined : allOf(inner(propertyNames), { ...NOTHING, types: ['string'] }),
      items: elements.length > 0 ? elements.reduce(anyOf) : undefined,
    });
    let shape = parts.reduce((all, part) =>
      allOf(all, part, () => refuse('additionalProperties beside allOf or $ref')),
    );
    for (const keyword of ['anyOf', 'oneOf'] as const) {
      if (!(keyword in node)) continue;
      const { types, nullable } = shape;
      const options = listAt(keyword).map((option) => allOf(same(option), { ...ANYTHING, types, nullable }));
      const either = typesOnly ? options.reduce(anyOf, NOTHING) : (eitherOf(keyword, options) ?? refuse(keyword));
      shape = allOf(shape, either, () => refuse(`additionalProperties beside ${keyword}`));
    }
    open.delete(given);
    return node.nullable === true ? { ...shape, nullable: true } : shape;
  }

  const shape = translate(root, root, '', 0);
  return settled({ ...shape, types: shape.types ?? (shape.fields && ['object']) }, '', typesOnly);
}

const REF_ADVICE = "A $ref must point into the same document, as '#/$defs/name' does.";

const isAnything = (shape: Shape): boolean =>
  !shape.types && shape.nullable && shape.constraints.length === 0 && !(shape.fields ?? shape.items ?? shape.values);

/** TypeBox writes a record with a pattern that every key matches. */
function withRecordAsMap(node: Node): Node {
  const { patternProperties, ...rest } = node;
  const [only, second] = Object.entries(patternProperties ?? {});
  const isRecord = only && !second && /^\^?(\(\.\*\)|\.\*)\$?$/.test(only[0]) && !node.properties;
  return isRecord ? { ...rest, additionalProperties: only[1] } : node;
}

/** What a node says without the schemas within it. */
function ownShape(node: Node, path: string, typesOnly: boolean): Shape {
  const names = node.type === undefined ? undefined : [node.type].flat();
  const unknown = names?.find((name) => !TYPES.includes(name as string));
  if (unknown !== undefined && !typesOnly)
    throw refused(path, `the type ${preview(unknown)}`, `Types are ${listed(TYPES)}.`);
  return {
    ...(names && unknown === undefined ? typesOf(names as string[]) : ANYTHING),
    format: isText(node.format) ? (node.format as string) : undefined,
    coerces: typesOnly && node['x-coerces'] === true,
    comment: isText(node.description) ? (node.description as string) : undefined,
    makeDefault: node.default === undefined || typesOnly ? undefined : () => node.default,
    constraints: typesOnly ? [] : Object.keys(node).flatMap((keyword) => constraintsOf(node, keyword, path)),
  };
}

function constraintsOf(node: Node, keyword: string, path: string): Constraint[] {
  const value = node[keyword];
  if (value === undefined || STRUCTURE.includes(keyword) || ANNOTATIONS.includes(keyword)) return [];
  if (REFUSED_KEYWORDS.includes(keyword)) throw refused(path, `the keyword ${keyword}`);
  if (!Object.hasOwn(KEYWORDS, keyword)) {
    // Any other keyword is a note, unless it looks like a slip.
    const near = /^\$|^x-/.test(keyword) ? undefined : misspelt(keyword, VERIFIED);
    if (near) throw refused(path, `the keyword ${preview(keyword)}`, `Did you mean ${near}?`);
    return [];
  }
  const [isValid, constrain] = KEYWORDS[keyword];
  if (isValid(value)) return constrain(value as never, node);
  const advice = keyword === 'format' ? `The formats are ${FORMAT_NAMES.join(', ')}.` : 'Give it a valid value.';
  throw refused(path, `the ${keyword} ${preview(value)}`, advice);
}

function choiceOf(rule: 'enum' | 'const', values: readonly unknown[], refuse: (what: string) => Shape): Shape {
  if (values.some((value) => typeof value === 'object' && value !== null))
    return refuse(`an object or an array in ${rule}`);
  const { types, nullable } = typesOf(values.map(jsonType));
  return { ...ANYTHING, types, nullable, constraints: [choice(rule, values)], choices: values };
}

/** The options of an `anyOf` or a `oneOf` as one shape, unless that would let more through. */
function eitherOf(rule: 'anyOf' | 'oneOf', options: readonly Shape[]): Shape | undefined {
  const nulls = options.filter(({ nullable }) => nullable).length;
  const nullable = rule === 'oneOf' ? nulls === 1 : nulls > 0;
  const others = options.filter(({ types }) => types?.length !== 0);
  if (others.length <= 1) return { ...(others[0] ?? NOTHING), nullable };
  if (others.some(({ fields, items, values, keys }) => fields ?? items ?? values ?? keys)) return undefined;
  const united = { ...others.reduce(anyOf), nullable };
  if (others.every(({ choices, constraints }) => choices && constraints.length === 1)) {
    const all = others.flatMap(({ choices = [], types }) => choices.filter((value) => fits(value, types)));
    const choices = all.filter((value) => rule === 'anyOf' || all.indexOf(value) === all.lastIndexOf(value));
    return { ...united, constraints: [choice('enum', choices)] };
  }
  if (rule === 'anyOf' && others.every(({ constraints }) => constraints.length === 0)) return united;
  const isOneType = others.every(({ types }) => types?.length === 1 && types[0] === united.types?.[0]);
  return isOneType ? { ...united, constraints: [alternatives(rule, others.map(applicable))] } : undefined;
}

const fits = (value: unknown, types: Shape['types']): boolean =>
  !!types?.some((type) => type === jsonType(value) || type === typeof value);

const applicable = ({ types, constraints }: Shape): Constraint[] =>
  constraints.filter(({ about }) => !types || types.some((type) => about?.includes(type) ?? true));

/** The shape with only what its types make use of, at every depth. */
function settled(shape: Shape, path: string, typesOnly: boolean): Shape {
  const [type] = isUntyped(shape) ? [] : (shape.types ?? []);
  const constraints = typesOnly ? [] : applicable(shape);
  const within = (child: Shape, innerPath = `${path}[]`) => settled(child, innerPath, typesOnly);
  const { fields, items, keys, values, ...own } = shape;
  const isStruct = type === 'object' && !!fields;
  if (!typesOnly) {
    const advice = 'Give the value one type.';
    if (isUntyped(shape) && (constraints.length > 0 || (fields ?? items ?? keys ?? values)))
      throw refused(path, `${constraints[0]?.rule ?? 'what is within a value'} without one type`, advice);
    if (isStruct && (values ?? keys))
      throw refused(path, `${values ? 'additionalProperties' : 'propertyNames'} beside properties`);
    const counted = isStruct && constraints.find(({ about }) => about?.includes('object'));
    if (counted) throw refused(path, `${counted.rule} beside properties`);
    if (type === ('number' satisfies ValueType)) constraints.push(finite());
  }
  const [first, second] = childShapes(shape);
  const parts = isStruct
    ? { fields: new Map([...fields].map(([name, field]) => [name, within(field, fieldPath(path, name))])) }
    : type === 'object'
      ? { keys: within(first), values: within(second) }
      : type === 'array' && { items: within(first) };
  const result = { ...own, ...parts, constraints, optional: own.optional || !!own.makeDefault };
  const { makeDefault } = own;
  return makeDefault ? { ...result, makeDefault: () => withDefaults(makeDefault(), result) } : result;
}

/** A default that is an object gets the defaults of its own fields. */
function withDefaults(value: unknown, { fields }: Shape): unknown {
  if (!fields || !isObject(value)) return value;
  const filled = [...fields].map(([name, field]) => [
    name,
    Object.hasOwn(value, name) ? withDefaults(value[name], field) : field.makeDefault?.(),
  ]);
  return { ...value, ...Object.fromEntries(filled) };
}
