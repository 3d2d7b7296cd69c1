// Two independent readers of our IPC, each giving rows in the canonical form of model.js.
import * as flechette from '@uwdata/flechette';
import * as arrow from 'apache-arrow';

function canonical(type, value, open) {
  if (value === null || value === undefined) return null;
  const inner = (childType, child) => canonical(childType, child, open);
  switch (type.kind) {
    case 'array':
      return Array.from(value, (item) => inner(type.elementType, item));
    case 'map':
      return open.pairs(value).map(([key, item]) => [inner(type.keyType, key), inner(type.valueType, item)]);
    case 'struct':
      return open.fields(value, type).map((item, at) => inner(type.fields[at].dataType, item));
    case 'decimal':
      return open.unscaled(value);
    case 'binary':
      return [...value];
    case 'interval':
      return value / 1000n;
    case 'boolean':
    case 'float':
    case 'double':
    case 'string':
      return value;
    default:
      return BigInt(value);
  }
}

function rowsOf(table, schema, open) {
  const columns = schema.fields.map(({ dataType }, at) =>
    Array.from(table.getChildAt(at), (v) => canonical(dataType, v, open)),
  );
  return Array.from({ length: columns[0]?.length ?? 0 }, (_, row) => columns.map((column) => column[row]));
}

export const READERS = {
  'apache-arrow': (ipc, schema) =>
    rowsOf(arrow.tableFromIPC(ipc), schema, {
      pairs: (map) => [...map],
      fields: (struct) => Array.from(struct, ([, value]) => value),
      unscaled: (words) =>
        BigInt.asIntN(
          128,
          [...words].reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n),
        ),
    }),
  flechette: (ipc, schema) =>
    rowsOf(flechette.tableFromIPC(ipc, { useBigInt: true, useDecimalInt: true }), schema, {
      pairs: (pairs) => pairs,
      fields: (struct, type) => type.fields.map(({ name }) => struct[name]),
      unscaled: (value) => value,
    }),
};
