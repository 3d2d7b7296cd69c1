import { printable } from '../printable.js';
import type { AnyType, StructField, StructType } from './data-type.js';

export const INTERVAL_UNITS = ['day', 'hour', 'minute', 'second'];

const SQL_NAMES: Readonly<Record<string, string>> = {
  byte: 'tinyint',
  short: 'smallint',
  integer: 'int',
  long: 'bigint',
};

/** The name that Spark's JSON form and `printSchema` use. */
export function fullName(type: AnyType): string {
  if (type.kind === 'decimal') return `decimal(${type.precision},${type.scale})`;
  if (type.kind !== 'interval') return type.kind;
  const { startField, endField } = type;
  return `interval ${INTERVAL_UNITS[startField]}${endField > startField ? ` to ${INTERVAL_UNITS[endField]}` : ''}`;
}

export function simpleString(type: AnyType): string {
  switch (type.kind) {
    case 'array':
    case 'map':
      return `${type.kind}<${childTypes(type).map(simpleString)}>`;
    case 'struct':
      return `struct<${type.fields.map((field) => field.simpleString())}>`;
    default:
      return SQL_NAMES[type.kind] ?? fullName(type);
  }
}

function typeDDL(type: AnyType): string {
  switch (type.kind) {
    case 'array':
    case 'map':
      return `${type.kind.toUpperCase()}<${childTypes(type).map(typeDDL).join(', ')}>`;
    case 'struct':
      return `STRUCT<${type.fields.map((field) => fieldDDL(field, ': ')).join(', ')}>`;
    default:
      return simpleString(type).toUpperCase();
  }
}

export function fieldDDL({ name, dataType, nullable, metadata: { comment } }: StructField, separator: string): string {
  const remark = typeof comment === 'string' ? ` COMMENT '${comment.replace(/['\\]/g, '\\$&')}'` : '';
  return `${quoteName(name)}${separator}${typeDDL(dataType)}${nullable ? '' : ' NOT NULL'}${remark}`;
}

/** A name as Spark's SQL writes it: in backticks unless it is a plain identifier. */
export function quoteName(name: string): string {
  return /^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

/** The path of a field, such as `a.b`. A name is in backticks only where it could be misread as a path. */
export function fieldPath(parentPath: string, name: string): string {
  const step = /^[^.`[\]]+$/.test(name) ? name : quoteName(name);
  return parentPath ? `${parentPath}.${step}` : step;
}

/** The types of a column's children, in their order. */
export function childTypes(type: AnyType): AnyType[] {
  switch (type.kind) {
    case 'array':
      return [type.elementType];
    case 'map':
      return [type.keyType, type.valueType];
    case 'struct':
      return type.fields.map((field) => field.dataType);
    default:
      return [];
  }
}

export function childName(parent: AnyType, index: number): string {
  if (parent.kind === 'struct') return parent.fields[index].name;
  return parent.kind === 'array' ? 'element' : index ? 'value' : 'key';
}

function nullability(parent: AnyType, index: number): string {
  if (parent.kind === 'struct') return ` (nullable = ${parent.fields[index].nullable})`;
  if (parent.kind === 'array') return ` (containsNull = ${parent.containsNull})`;
  return parent.kind === 'map' && index ? ` (valueContainsNull = ${parent.valueContainsNull})` : '';
}

export function treeString(schema: StructType, maxDepth: number): string {
  const branches = (parent: AnyType, prefix: string, depth: number): string =>
    childTypes(parent)
      .map((type, index) => {
        const line = `${prefix}-- ${printable(childName(parent, index))}: ${fullName(type)}${nullability(parent, index)}\n`;
        return depth === maxDepth ? line : line + branches(type, `${prefix}    |`, depth + 1);
      })
      .join('');
  return `root\n${branches(schema, ' |', 1)}`;
}
