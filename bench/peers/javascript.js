// The peers that run in every engine. Each is given its input and returns a Contender (see method/race.js).
import { columnFromArray, columnFromValues, tableFromArrays, tableFromColumns } from '@uwdata/flechette';
import { tableFromArrays as arrowFromArrays, DataType, tableFromJSON } from 'apache-arrow';
import { from, table } from 'arquero';
import { inferSchema, initParser } from 'udsv';

const peer = (name, view, ways, ...fallbacks) => ({ name, role: 'peer', view, ways, fallbacks });

export const flechetteView = (result) => ({ count: result.numRows ?? result.length, row: (index) => result.at(index) });

/** A value of apache-arrow's as plain data. It gives dates and timestamps as numbers, which their type tells apart. */
function plain(value, type) {
  if (value == null) return null;
  if (DataType.isDate(type) || DataType.isTimestamp(type)) return new Date(value);
  if (DataType.isList(type)) return Array.from(value, (element) => plain(element, type.valueType));
  if (DataType.isMap(type)) return new Map(Array.from(value, ([key, item]) => [key, plain(item, type.valueType)]));
  if (DataType.isDecimal(type)) return value.valueOf(type.scale);
  return DataType.isStruct(type) ? plainStruct(value, type.children) : value;
}

function plainStruct(struct, fields) {
  const values = struct.toArray();
  return Object.fromEntries(fields.map(({ name, type }, at) => [name, plain(values[at], type)]));
}

export const arrowView = (result) => ({
  count: result.numRows,
  row: (index) => plainStruct(result.get(index), result.schema.fields),
});

function everyKey(rows) {
  const keys = new Set();
  for (const row of rows) for (const key in row) keys.add(key);
  return [...keys];
}

/** One array per name, taken from the rows at `keys`. */
function transpose(rows, names, keys = names) {
  const columns = {};
  names.forEach((name, at) => {
    const key = keys[at];
    const column = new Array(rows.length);
    for (let i = 0; i < rows.length; i++) column[i] = rows[i][key];
    columns[name] = column;
  });
  return columns;
}

function visitColumns(rows, names, keys = names) {
  const column = (key) =>
    columnFromValues((visit) => {
      for (let i = 0; i < rows.length; i++) visit(rows[i][key]);
    });
  return tableFromColumns(names.map((name, at) => [name, column(keys[at])]));
}

/** flechette has no call for rows, so these are the ways to its columns. The first row's keys do unless rows differ. */
const flechetteWays = (getRows) => {
  const byKeys = (build, keysOf) => () => {
    const rows = getRows();
    return build(rows, keysOf(rows));
  };
  const fromArrays = (rows, keys) => tableFromArrays(transpose(rows, keys));
  const firstKeys = (rows) => Object.keys(rows[0]);
  return [
    { tableFromArrays: byKeys(fromArrays, firstKeys), columnFromValues: byKeys(visitColumns, firstKeys) },
    {
      'tableFromArrays, with the keys of every row': byKeys(fromArrays, everyKey),
      'columnFromArray, as a struct': () => columnFromArray(getRows()),
    },
  ];
};

export const objectPeers = (rows, keys = everyKey(rows)) => [
  peer('flechette', flechetteView, ...flechetteWays(() => rows)),
  peer('arquero', flechetteView, { 'from().toArrow, given every key': () => from(rows, keys).toArrow() }),
  peer('apache-arrow', arrowView, {
    tableFromJSON: () => tableFromJSON(rows),
    'tableFromArrays, given every key': () => arrowFromArrays(transpose(rows, keys)),
  }),
];

export function tuplePeers(rows, names) {
  const positions = [...names.keys()];
  const columns = () => transpose(rows, names, positions);
  return [
    peer('flechette', flechetteView, {
      tableFromArrays: () => tableFromArrays(columns()),
      columnFromValues: () => visitColumns(rows, names, positions),
    }),
    peer('arquero', flechetteView, { 'table().toArrow': () => table(columns()).toArrow() }),
    peer('apache-arrow', arrowView, { tableFromArrays: () => arrowFromArrays(columns()) }),
  ];
}

const decoder = new TextDecoder();

/** `load` gives the bytes: from memory, or by reading a file. */
export function jsonPeers(load) {
  // One call for the whole text is faster than one per line.
  const parse = () => JSON.parse(`[${decoder.decode(load()).trimEnd().replaceAll('\n', ',')}]`);
  return [peer('JSON.parse + flechette', flechetteView, ...flechetteWays(parse))];
}

/** udsv stops at one JavaScript array per column. It is not charged for turning those into Arrow. */
export function csvPeers(load) {
  const read =
    (sampleRows, hasBooleans = true) =>
    () => {
      const text = decoder.decode(load());
      const schema = inferSchema(text, {}, sampleRows);
      // One `F` or `N` makes a column boolean, and every other letter in it false.
      if (!hasBooleans) for (const column of schema.cols) column.type = column.type.replace(/^b.*/, 's');
      return { schema, columns: initParser(schema).typedCols(text) };
    };
  const view = ({ schema, columns }) => ({
    count: columns[0].length,
    row: (index) => Object.fromEntries(schema.cols.map(({ name }, at) => [name, columns[at][index]])),
  });
  return [
    peer(
      'udsv',
      view,
      { typedCols: read() },
      { 'typedCols, inferring from 1,000 rows and no booleans': read(1000, false) },
    ),
  ];
}
