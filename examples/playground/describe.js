// Turns a DataFrame, an error or a warning into plain data for the page.
import { inspector } from './library.js';

const MAX_TEXT_LENGTH = 300;

const FAMILIES = {
  number: ['byte', 'short', 'integer', 'long', 'float', 'double', 'decimal'],
  text: ['string', 'binary'],
  time: ['date', 'timestamp', 'timestamp_ntz', 'time', 'interval'],
  boolean: ['boolean'],
  nested: ['struct', 'array', 'map'],
};

/** Text that is short enough for a cell. A null stays null. */
export const shortened = (text) => (text?.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}…` : text);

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

/** An error or a warning. Its `text` is the message without the code and the file's name. */
export function notice(diagnostic) {
  const { code, count, remedies = [] } = diagnostic;
  return { code, count, remedies, text: inspector.describe(diagnostic) };
}

/** An entry of the report, as the list of bad cells shows it. */
export function badCell(entry) {
  const { line, row, column, path, message } = entry;
  const value = inspector.valueText(entry);
  // Within a nested value, only the path tells the place. A name in backticks may have a dot of its own.
  const isNested = /[.[]/.test(path?.replace(/`[^`]*`/g, '') ?? '');
  const place = isNested ? path : (column ?? path);
  return { line, row, column: shortened(place), value: shortened(value), message: shortened(message) };
}

export function rejectNotice(reject) {
  const { record } = reject.toJSON();
  return { ...notice(reject), record: shortened(typeof record === 'string' ? record : JSON.stringify(record)) };
}
