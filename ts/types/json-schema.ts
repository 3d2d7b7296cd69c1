import { RowforgeError } from '../errors.js';
import { type Limits, limitExceeded } from '../limits.js';
import { preview } from '../printable.js';
import type { TypeDescription } from './description.js';
import { briefType, fieldPath } from './format.js';
import { toJson } from './json.js';
import { parseTypeText } from './parse.js';

interface JsonSchema {
  readonly [keyword: string]: unknown;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
}

/** A type, and whether null is allowed beside it. */
type Translated = readonly [type: TypeDescription, nullable: boolean];

/** Keywords that decide which fields or items a value has in a way that one type cannot follow. */
const REFUSED = [
  'if',
  'not',
  'patternProperties',
  'dependentSchemas',
  'dependencies',
  'prefixItems',
  '$dynamicRef',
  '$recursiveRef',
];

/** By `type`, or by `type` and then `format` or `contentEncoding`. */
export const ATOMIC_TYPES = new Map([
  ['null', 'void'],
  ['boolean', 'boolean'],
  ['integer', 'long'],
  ['integer int32', 'int'],
  ['number', 'double'],
  ['string', 'string'],
  ['string date', 'date'],
  ['string date-time', 'timestamp'],
]);

export function fromJsonSchema(root: unknown, limits: Limits): TypeDescription {
  const open = new Set<unknown>();
  let visits = 0;

  const translate = (node: unknown, path: string, depth: number): Translated => {
    const refuse = (what: string): never => {
      const reason = `no type expresses ${what} in a JSON Schema.`;
      throw new RowforgeError('UNSUPPORTED_JSON_SCHEMA', reason, { path: path || undefined });
    };
    if (typeof node !== 'object' || node === null) return refuse(node === true ? 'a value of any type' : preview(node));
    if (open.has(node)) refuse('a recursive $ref');
    if (depth > limits.maxDepth || open.size > 4 * limits.maxDepth) throw limitExceeded('maxDepth', limits, { path });
    // References can multiply a small document, so the work is bounded and not just the result.
    if (++visits > 8 * limits.maxFields) throw limitExceeded('maxFields', limits);
    const schema = node as JsonSchema;
    const same = (other: unknown): Translated => translate(other, path, depth);

    const unite = (keyword: string, options: Translated[]): Translated => {
      let [united] = options[0] ?? refuse(`an empty ${keyword}`);
      for (const [type] of options) {
        if (type.kind === 'void' || JSON.stringify(toJson(type)) === JSON.stringify(toJson(united))) continue;
        const numbers = [type, united].every(({ kind }) => kind === 'long' || kind === 'double');
        if (!numbers && united.kind !== 'void') refuse(`${keyword} of ${briefType(united)} and ${briefType(type)}`);
        united = numbers ? { kind: 'double' } : type;
      }
      return [united, options.some(([, nullable]) => nullable)];
    };

    const ofType = (name: unknown): TypeDescription => {
      const { properties, additionalProperties: others, required, items } = schema;
      if (name === 'array') {
        if (Array.isArray(items)) refuse('a tuple of items');
        const [elementType, containsNull] = translate(items ?? true, `${path}[]`, depth + 1);
        return { kind: 'array', elementType, containsNull };
      }
      if (name !== 'object') {
        const atomic = ATOMIC_TYPES.get(`${name} ${schema.format}`) ?? ATOMIC_TYPES.get(name as string);
        return parseTypeText(atomic ?? refuse(`the type ${preview(name)}`), limits);
      }
      if (!properties) {
        const [valueType, valueContainsNull] = translate(others ?? true, `${path}[]`, depth + 1);
        return { kind: 'map', keyType: { kind: 'string' }, valueType, valueContainsNull };
      }
      if (others && Object.keys(others).length > 0) refuse('properties together with additionalProperties');
      const needed = new Set(Array.isArray(required) ? required : []);
      const fields = Object.entries(properties).map(([key, property]) => {
        if (++fieldCount > limits.maxFields) throw limitExceeded('maxFields', limits);
        const [type, nullable] = translate(property, fieldPath(path, key), depth + 1);
        const comment = property.description;
        const metadata = typeof comment === 'string' ? { comment } : null;
        return { name: key, dataType: type, nullable: nullable || !needed.has(key), metadata };
      });
      return { kind: 'struct', fields };
    };

    const resolve = (): Translated => {
      for (const keyword of REFUSED) if (keyword in schema) refuse(keyword);
      const [keyword, second] = ['$ref', 'allOf', 'anyOf', 'oneOf', 'properties'].filter((key) => key in schema);
      if (second) refuse(`${keyword} together with ${second}`);
      const value = schema[keyword];
      if (keyword === '$ref') return same(follow(root, String(value)) ?? refuse(`the $ref ${preview(value)}`));
      if (Array.isArray(value)) {
        return keyword === 'allOf' && value.length > 1 ? refuse(keyword) : unite(keyword, value.map(same));
      }
      const choices = 'const' in schema ? [schema.const] : schema.enum;
      const names = schema.type ?? (Array.isArray(choices) ? choices.map(jsonType) : value && 'object');
      if (!names) refuse('a value of any type');
      const options = [...new Set([names].flat())].map((name): Translated => [ofType(name), name === 'null']);
      return unite('a choice', options);
    };

    open.add(node);
    const [type, nullable] = resolve();
    open.delete(node);
    return [type, nullable || schema.nullable === true];
  };

  let fieldCount = 0;
  return translate(root, '', 0)[0];
}

export const jsonType = (value: unknown): string =>
  value === null ? 'null' : Number.isInteger(value) ? 'integer' : typeof value;

/** What a JSON Pointer into the same document names. Nothing is ever fetched. */
export function follow(root: unknown, reference: string): unknown {
  const [start, ...steps] = reference.split('/');
  let node = start === '#' ? root : undefined;
  for (const step of steps) {
    const key = step
      .replace(/(%[\da-f]{2})+/gi, percentDecoded)
      .replaceAll('~1', '/')
      .replaceAll('~0', '~');
    node = node && Object.hasOwn(node, key) ? (node as JsonSchema)[key] : undefined;
  }
  return node;
}

const percentDecoded = (escapes: string): string => new URLSearchParams(`k=${escapes}`).get('k') as string;
