// What the writers of CSV and JSON must give, a value at a time and in plain JavaScript.

/** Values are read for this model without loss: times as their text, and maps as their entries. */
export const EXACT = { structs: 'tuple', maps: 'entries', times: 'text' };

export function doubleText(value) {
  if (!Number.isInteger(value) || Math.abs(value) >= 1e21) return `${value}`;
  return Object.is(value, -0) ? '-0.0' : `${value}.0`;
}

export function floatText(value) {
  const rounded = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return doubleText(value && rounded.find((short) => Math.fround(short) === value));
}

function plainText(type, value) {
  switch (type.kind) {
    case 'double':
      return doubleText(value);
    case 'float':
      return floatText(value);
    case 'binary':
      return Buffer.from(value).toString('base64');
    case 'array':
      return `[${value.map((element) => jsonText(type.elementType, element))}]`;
    case 'map':
      return `{${value.map(([key, item]) => member(plainText(type.keyType, key), type.valueType, item))}}`;
    case 'struct':
      return `{${type.fields.map(({ name, dataType }, at) => member(name, dataType, value[at]))}}`;
    default:
      return String(value);
  }
}

const member = (name, type, value) => `${JSON.stringify(name)}:${jsonText(type, value)}`;

function jsonText(type, value) {
  if (value === null) return 'null';
  const text = plainText(type, value);
  const isNumber = typeof value === 'number';
  const isString = isNumber ? !Number.isFinite(value) : /string|binary|date|time|interval/.test(type.kind);
  return isString ? JSON.stringify(text) : text;
}

export function json(schema, rows, { format }) {
  const lines = rows.map((row) => jsonText(schema, row));
  const text =
    format === 'array' ? `[${lines.map((line) => `\n${line}`)}\n]\n` : lines.map((line) => `${line}\n`).join('');
  return { text, cases: [] };
}

const FORMULA = /^(?:[=@\t\r]|[-+](?![.,]?\d[\d.,]*(?:e[-+]?\d+)?$))/i;
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$|^$|^'.*'$/;

/** Also gives the code of each case that may be warned of, in the order of the file. */
export function csv(
  { fields },
  rows,
  { sep = ',', header = true, nullValue = '', lineSep = '\n', bom, escapeFormulas = true },
) {
  const cases = [];
  const cellOf = (type, value) => {
    if (value === null) return nullValue;
    let text = plainText(type, value);
    if (type.kind === 'string' && escapeFormulas && FORMULA.test(text)) {
      cases.push('FORMULA_ESCAPED');
      text = `'${text}`;
    }
    return NEEDS_QUOTES.test(text) || text === nullValue || text.includes(sep)
      ? `"${text.replaceAll('"', '""')}"`
      : text;
  };
  const lineOf = (values, typeAt) => {
    const cells = values.map((value, at) => cellOf(typeAt(at), value));
    if (cells.every((cell) => cell === '')) cases.push('EMPTY_ROW_WRITTEN');
    if (cells.join(sep) !== '\\.') return cells.join(sep) + lineSep;
    if (nullValue && values.includes(null)) cases.push('NULL_QUOTED');
    return cells.map((cell) => cell && `"${cell}"`).join(sep) + lineSep;
  };
  const names = fields.map(({ name }) => name);
  const head = header && names.length > 0 ? lineOf(names, () => ({ kind: 'string' })) : '';
  const lines = rows.map((row) => lineOf(row, (at) => fields[at].dataType));
  return { text: (bom ? '\ufeff' : '') + head + lines.join(''), cases };
}
