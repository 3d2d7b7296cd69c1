import { invalidArgument } from '../argument.js';
import { type Limits, limitExceeded } from '../limits.js';
import { type AnyType, ArrayType, MapType, StructField, StructType } from './data-type.js';
import { parseDataType } from './parse.js';
import { fullName } from './spell.js';

/** What a field carries besides its name and type: any JSON object. */
export type Metadata = Readonly<Record<string, unknown>>;

const NO_METADATA: Metadata = Object.freeze({});

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A deep, frozen copy with sorted keys, so that equal metadata has equal JSON. */
export function frozenMetadata(metadata: Metadata | null | undefined): Metadata {
  if (metadata === undefined || metadata === null || metadata === NO_METADATA) return NO_METADATA;
  const copy = (value: unknown, depth: number): unknown => {
    if (depth < 100) {
      if (Array.isArray(value)) return Object.freeze(Array.from(value, (item) => copy(item, depth + 1)));
      if (isObject(value) && Object.prototype.toString.call(value) === '[object Object]') {
        const keys = Object.keys(value).sort();
        return Object.freeze(Object.fromEntries(keys.map((key) => [key, copy(value[key], depth + 1)])));
      }
      if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value))
        return value;
    }
    throw invalidArgument('a value in metadata', 'JSON, under 100 levels deep', value);
  };
  if (!isObject(metadata)) throw invalidArgument('metadata', 'an object', metadata);
  return copy(metadata, 0) as Metadata;
}

/** Keys are in the sorted order that PySpark writes. */
export function toJson(type: AnyType): string | object {
  switch (type.kind) {
    case 'array':
      return { containsNull: type.containsNull, elementType: toJson(type.elementType), type: 'array' };
    case 'map': {
      const { keyType, valueContainsNull, valueType } = type;
      return { keyType: toJson(keyType), type: 'map', valueContainsNull, valueType: toJson(valueType) };
    }
    case 'struct':
      return { fields: type.fields.map(fieldJson), type: 'struct' };
    default:
      return fullName(type);
  }
}

export function fieldJson({ metadata, name, nullable, dataType }: StructField): object {
  return { metadata, name, nullable, type: toJson(dataType) };
}

export function fromJson(json: unknown, limits: Limits): AnyType {
  let fieldCount = 0;
  // The constructors check each part.
  const read = (node: unknown, depth: number): AnyType => {
    if (depth > limits.maxDepth) throw limitExceeded('maxDepth', limits);
    if (typeof node === 'string') {
      const type = parseDataType(node === 'null' ? 'void' : node, limits);
      if (!/^(array|map|struct)$/.test(type.kind)) return type;
    } else if (isObject(node)) {
      const child = (type: unknown): AnyType => read(type, depth + 1);
      if (node.type === 'array') return new ArrayType(child(node.elementType), node.containsNull as boolean);
      if (node.type === 'map') {
        return new MapType(child(node.keyType), child(node.valueType), node.valueContainsNull as boolean);
      }
      if (node.type === 'struct' && Array.isArray(node.fields)) {
        fieldCount += node.fields.length;
        if (fieldCount > limits.maxFields) throw limitExceeded('maxFields', limits);
        return new StructType(
          node.fields.map((field) => new StructField(field?.name, child(field?.type), field.nullable, field.metadata)),
        );
      }
    }
    throw invalidArgument('a type', "in Spark's JSON form", isObject(node) ? (node.type ?? node) : node);
  };
  if (typeof json !== 'string' || !/^\s*["{]/.test(json)) return read(json, 0);
  let parsed: unknown;
  try {
    parsed = JSON.parse(json);
  } catch {
    throw invalidArgument('a type', 'valid JSON', json);
  }
  return read(parsed, 0);
}
