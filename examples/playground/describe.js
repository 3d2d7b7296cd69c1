// Turns a DataFrame, an error or a warning into plain data for the page.
import { DataFrame, Row, StructType } from '../../dist/browser/rowforge.js';

/** This is no part of rowforge's API: see ts/frame/inspect.ts. */
const inspector = DataFrame[Symbol.for('rowforge.inspector')];

const MAX_CELL_LENGTH = 300;
const MAX_LIST_LENGTH = 50;

const FAMILIES = {
  number: ['byte', 'short', 'integer', 'long', 'float', 'double', 'decimal'],
  text: ['string', 'binary'],
  time: ['date', 'timestamp', 'timestamp_ntz', 'time', 'interval'],
  boolean: ['boolean'],
  nested: ['struct', 'array', 'map'],
};

function format(value, type) {
  const list = (items, each) => Array.from(items).slice(0, MAX_LIST_LENGTH).map(each).join(', ');
  if (value instanceof Date) {
    if (Number.isNaN(value.getTime())) return 'a time beyond the range of Date';
    const [day, time] = value.toISOString().split('T');
    return type?.kind === 'date' ? day : `${day} ${time.replace(/(\.000)?Z$/, '')}`;
  }
  if (value instanceof Uint8Array)
    return value.subarray(0, MAX_CELL_LENGTH).reduce((hex, byte) => hex + byte.toString(16).padStart(2, '0'), '0x');
  if (Array.isArray(value)) return `[${list(value, (element) => format(element, type?.elementType))}]`;
  if (value instanceof Map)
    return `{${list(value, ([key, item]) => `${format(key)}: ${format(item, type?.valueType)}`)}}`;
  if (value instanceof Row && type) {
    return `{${list(type.fields, ({ name, dataType }, at) => `${name}: ${format(value.get(at), dataType)}`)}}`;
  }
  return String(value);
}

/** A value on one line, or null for null. */
export function cellText(value, type) {
  if (value === null) return null;
  const text = format(value, type);
  return (text.length > MAX_CELL_LENGTH ? `${text.slice(0, MAX_CELL_LENGTH)}…` : text).replace(/\r\n?|\n/g, '↵');
}

/** A datatype string with one field to a line. */
export const editableSchema = (schema) => schema.fields.map((field) => new StructType([field]).toDDL()).join(',\n');

function childrenOf(type) {
  if (type.kind === 'array') return [{ name: 'element', dataType: type.elementType }];
  if (type.kind !== 'map') return type.fields ?? [];
  return [
    { name: 'key', dataType: type.keyType },
    { name: 'value', dataType: type.valueType },
  ];
}

/** Each field with its type, the reasons for that, its share of nulls and its children. */
export function fieldTree(frame) {
  const describe = (parent, vector, reasons) =>
    childrenOf(parent).map(({ name, dataType, nullable }, at) => {
      // Arrow puts a map's keys and values under one child, its entries.
      const column = (parent.kind === 'map' ? vector.getChildAt(0) : vector).getChildAt(at);
      const family = Object.keys(FAMILIES).find((key) => FAMILIES[key].includes(dataType.kind));
      const type = dataType.kind === 'decimal' ? dataType.simpleString() : dataType.typeName();
      const { kinds = [], notes = [], children = [] } = reasons[at] ?? {};
      return {
        ...{ name, type, family, required: nullable === false, kinds, notes },
        nulls: column?.length ? column.nullCount / column.length : 0,
        children: describe(dataType, column, children),
      };
    });
  return describe(frame.schema, frame.toArrow(), inspector.reasons(frame));
}

/** The code of an error or a warning, the rest of its message but for the file's name, and the options that it mentions. */
export const notice = (diagnostic) => ({ code: diagnostic.code, ...inspector.describe(diagnostic) });
