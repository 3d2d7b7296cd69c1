import { Row } from 'rowforge';
import { seeded } from './random.js';
import { FITTING } from './values.js';

const NAMES = ['a', 'b', 'Z', 'name', 'a_long_column_name_past_twenty', '名前', 'x y', 'count'];
const INFERRED = ['boolean', 'bigint', 'double', 'string', 'binary', 'date', 'timestamp', 'interval day to second'];
const SHOWS = [
  [20, 20, false],
  [20, 0, false],
  [1, 8, false],
  [2, 3, false],
  [20, 20, true],
  [1, 0, true],
  [0, 20, false],
];

const ROW_KINDS = {
  tuple: (entries) => entries.map(([, value]) => value),
  row: (entries) => Row(Object.fromEntries(entries)),
  object: (entries) => Object.fromEntries(entries),
  map: (entries) => new Map(entries),
};

/** A type in Spark's JSON form, which is how both sides are given a `DataType`. */
function jsonOf(type) {
  if (type.element) return { type: 'array', elementType: jsonOf(type.element), containsNull: true };
  if (type.key)
    return { type: 'map', keyType: jsonOf(type.key), valueType: jsonOf(type.value), valueContainsNull: true };
  if (!type.fields) return { tinyint: 'byte', smallint: 'short', int: 'integer', bigint: 'long' }[type] ?? type;
  return {
    type: 'struct',
    fields: type.fields.map(({ name, type, nullable }) => ({ name, type: jsonOf(type), nullable, metadata: {} })),
  };
}

function textOf(type) {
  if (type.element) return `array<${textOf(type.element)}>`;
  if (type.key) return `map<${type.key}, ${textOf(type.value)}>`;
  return type.fields ? `struct<${fieldsText(type)}>` : type;
}

const fieldsText = ({ fields }) =>
  fields.map(({ name, type, nullable }) => `\`${name}\`: ${textOf(type)}${nullable ? '' : ' not null'}`).join(', ');

/** Every kind of row under every form of schema, with random nested types and values that fit them. */
export function generatedFrames(each) {
  const random = seeded(2);
  const { pick, chance, some } = random;

  const struct = (atomic, depth) => ({
    fields: random.distinct(1, 3, NAMES).map((name) => ({ name, type: type(atomic, depth), nullable: chance(80) })),
  });
  const type = (atomic, depth) => {
    if (depth > 1 || chance(65)) return pick(atomic);
    if (chance(40)) return { element: type(atomic, depth + 1) };
    return chance(45) ? { key: pick(['string', 'bigint']), value: type(atomic, depth + 1) } : struct(atomic, depth + 1);
  };

  /** A `full` value has no null and nothing empty, so that PySpark can infer its type. */
  const value = (type, full, nullable = true) => {
    if (nullable && !full && chance(20)) return null;
    if (type.element) return some(full ? 1 : 0, 3, () => value(type.element, full));
    if (type.fields) return record('row', type, full);
    if (!type.key) return pick(FITTING[type]);
    const keys = random.distinct(full ? 1 : 0, 2, FITTING[type.key]);
    return new Map(keys.map((key) => [key, value(type.value, full)]));
  };
  const record = (kind, { fields }, full) =>
    ROW_KINDS[kind](fields.map(({ name, type, nullable }) => [name, value(type, full, nullable)]));

  return Object.keys(ROW_KINDS).flatMap((kind) =>
    ['none', 'names', 'text', 'type'].flatMap((form) =>
      some(each, each, () => {
        const declared = form === 'text' || form === 'type';
        const schema = struct(declared ? Object.keys(FITTING) : INFERRED, 0);
        const forms = {
          none: null,
          names: schema.fields.map((_, index) => `c${index}`),
          text: fieldsText(schema),
          type: jsonOf(schema),
        };
        return {
          data: some(1, 4, (index) => record(kind, schema, !declared && index === 0)),
          schema: forms[form],
          // Spark reorders a map's entries, and cells that are cut would hide that nothing else differs.
          show: pick(SHOWS.filter(([, truncate]) => !truncate || !forms.text.includes('map<'))),
          timeZone: pick(['UTC', 'UTC', 'America/Los_Angeles', 'Asia/Kathmandu']),
          rdd: declared && chance(10),
        };
      }),
    ),
  );
}
