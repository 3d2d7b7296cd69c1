// The options of the call, and each way in which a visitor changes them. Every function returns new options, and takes
// out whatever would override its change, so the last change wins.
import { DataType, inspector, StructType } from './library.js';
import { isRule, parseRule } from './rules.js';

/** The options that a format starts with. Of those that were in force `before`, it takes the mode and the rules. */
export function defaultOptions(format, before = {}) {
  const { mode = 'DROPMALFORMED' } = before;
  const rules = keepEntries(before, ([name]) => isRule(name));
  return { mode, ...(format === 'json' && { fieldOrder: 'source' }), ...rules };
}

const isObject = (value) => typeof value === 'object' && value !== null;
const isPresent = (value) => (isObject(value) ? Object.keys(value).length > 0 : value !== undefined);

/** An option that is given `undefined`, `[]` or `{}` is left out. */
export const withOptions = (options, changes) =>
  Object.fromEntries(Object.entries({ ...options, ...changes }).filter(([, value]) => isPresent(value)));

const keepEntries = (object, keep) => Object.fromEntries(Object.entries(object).filter(keep));

/** Each option, or each item of one that is an array or an object, with the `change` that takes it back. */
export const partsOf = (options) =>
  Object.entries(options).flatMap(([name, value]) => {
    const part = (shown, rest) => ({ name, value: shown, change: { [name]: rest } });
    if (!isObject(value)) return part(value, undefined);
    if (Array.isArray(value)) return value.map((item, at) => part([item], value.toSpliced(at, 1)));
    const without = (key) => keepEntries(value, ([other]) => other !== key);
    return Object.entries(value).map(([key, item]) => part({ [key]: item }, without(key)));
  });

/** Whether a field's entry in `formats` is a pattern with a year and a month, and no hour. */
const isDatePattern = (format) =>
  [format.format ?? format].flat().some((text) => /y/.test(text) && /M/.test(text) && !/h/i.test(text));

const keepFormats = (options, keep) => withOptions(options, { formats: keepEntries(options.formats ?? {}, keep) });

/**
 * Sets one option. `formats` adds to those in force, a pattern for all dates replaces those of single fields, and a JSON
 * Schema replaces the schema and the hints.
 */
export function withOption(options, name, value) {
  if (name === 'jsonSchema' && value) return { ...withoutSchema(options), jsonSchema: value };
  if (name === 'formats' && isObject(value)) return withOptions(options, { formats: { ...options.formats, ...value } });
  const changed = withOptions(options, { [name]: value });
  return name === 'dateFormat' && value ? keepFormats(changed, ([, format]) => !isDatePattern(format)) : changed;
}

/** The options that can be typed in as text. */
export const optionNames = (format) =>
  Object.keys(inspector.rulesOf(format))
    .filter((name) => !/^on[A-Z]|^threads$/.test(name))
    .sort();

/** What is typed for an option: JSON if the option takes that value, and otherwise the text itself. */
export function parseValue(format, name, text) {
  const [, holds] = inspector.rulesOf(format)[name];
  try {
    const value = JSON.parse(text);
    return holds(value) || !holds(text) ? value : text;
  } catch {
    return text === '\\t' ? '\t' : text;
  }
}

export const fieldText = (field) => new StructType([field]).toDDL();

export const withoutSchema = (options) =>
  withOptions(options, { schema: undefined, jsonSchema: undefined, schemaHints: undefined });

/** Whether a key of `formats`, such as `items[].price`, leads into this column. */
const isPathIn = (path, { name }) =>
  [name, `\`${name.replaceAll('`', '``')}\``].some(
    (start) => path.startsWith(start) && /^($|[.[])/.test(path.slice(start.length)),
  );

/**
 * The options that give the schema `edited`, where the editor showed `shown`. If only types differ they become hints,
 * so that the other columns are still inferred and keep their warnings. It throws if `edited` does not parse.
 */
export function withSchema(options, edited, shown) {
  if (!edited.trim()) return withoutSchema(options);
  const { fields } = DataType.fromDDL(edited);
  if (!fields) return { ...withoutSchema(options), schema: edited };
  const before = (shown.trim() && DataType.fromDDL(shown).fields) || [];
  const hasSameNames = fields.length === before.length && fields.every(({ name }, at) => name === before[at].name);
  const unchanged = new Set(before.map(fieldText));
  const isChanged = (field) => !unchanged.has(fieldText(field));
  if (hasSameNames && !fields.some(isChanged)) return options;

  // A column that is gone, or was made text, loses its format.
  const parsed = fields.filter((field) => !isChanged(field) || field.dataType.kind !== 'string');
  const kept = keepFormats(options, ([path]) => parsed.some((field) => isPathIn(path, field)));
  const canHint = hasSameNames && !options.schema && new Set(fields.map(({ name }) => name)).size === fields.length;
  // Hints would override a declared schema. The editor showed their types, so the schema has them.
  if (!canHint) return { ...withoutSchema(kept), schema: fields.map(fieldText).join(', ') };
  const hinted = inspector.hintedColumns(options.schemaHints);
  const hints = fields.filter((field) => isChanged(field) || hinted.includes(field.name));
  return { ...kept, schemaHints: hints.map(fieldText).join(', ') };
}

/** Applies what has been typed into the boxes, which `edits` has by the name of their option. */
export function withEdits(options, { schema, ...others }, shownSchema) {
  let edited = schema === undefined ? options : withSchema(options, schema, shownSchema);
  for (const [name, text] of Object.entries(others))
    edited = withOption(edited, name, isRule(name) ? parseRule(name, text) : text || undefined);
  return edited;
}
