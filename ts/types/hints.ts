// Schema hints: a list of fields whose names are paths, such as `user.seen timestamp, items.element.qty int`.
import { advise, option } from '../advice.js';
import { RowforgeError } from '../errors.js';
import { type Limits, limitExceeded } from '../limits.js';
import { type AnyType, ArrayType, StructField, StructType } from './data-type.js';
import { fieldPath, quoteName } from './format.js';
import { parseDataType } from './index.js';
import { Tokens } from './tokens.js';

/** What the hints say of one place: its whole type, or what lies within it as a struct or as an array. */
export interface Hint {
  field?: StructField;
  fields?: Map<string, Hint>;
  element?: Hint;
  /** For a field of the row: its hints as they are written. */
  texts?: string[];
}

let last: { readonly text: string; readonly hint: Hint } | undefined;

/** The hint for a whole row. */
export function hintsOf(settings: Limits & { readonly schemaHints?: string }): Hint | undefined {
  const text = settings.schemaHints;
  if (!text?.trim()) return undefined;
  if (last?.text !== text) last = { text, hint: parseHints(text, settings) };
  return last.hint;
}

/** The option's text without the hints for these fields of the row. */
export function withoutHints(settings: Parameters<typeof hintsOf>[0], names: readonly string[]): string {
  return [...(hintsOf(settings)?.fields ?? [])]
    .flatMap(([name, { texts = [] }]) => (names.includes(name) ? [] : texts))
    .join('\n,');
}

function parseHints(text: string, limits: Limits): Hint {
  if (text.length > limits.maxSchemaLength) throw limitExceeded('maxSchemaLength', limits);
  const root: Hint = { fields: new Map() };
  const tokens = new Tokens(text);
  do {
    let hint = root;
    let name = '';
    let depth = 0;
    let top: Hint | undefined;
    const start = tokens.position;
    do {
      if (!/^(`|\d*[a-z_])/i.test(tokens.token)) throw tokens.unexpected('a name');
      if (++depth > limits.maxDepth) throw limitExceeded('maxDepth', limits);
      // In backticks, or first, `element` is the name of a field.
      const isElement = hint !== root && tokens.token === 'element';
      if (hint.field || (isElement ? hint.fields : hint.element))
        throw tokens.fault('this contradicts an earlier hint');
      name = tokens.token[0] === '`' ? tokens.unquote() : tokens.next();
      hint = isElement ? elementOf(hint) : memberOf(hint, name);
      top ??= hint;
    } while (tokens.accept('.'));
    if (hint.field || hint.fields || hint.element) throw tokens.fault('this contradicts an earlier hint');
    tokens.accept(':');
    const type = text.slice(tokens.position, skipToComma(tokens));
    [hint.field] = (parseDataType(`${quoteName(name)}: ${type}`, limits) as StructType).fields;
    top.texts = [...(top.texts ?? []), text.slice(start, tokens.position)];
  } while (tokens.accept(','));
  return root;
}

function elementOf(hint: Hint): Hint {
  hint.element ??= {};
  return hint.element;
}

function memberOf(hint: Hint, name: string): Hint {
  const member = hint.fields?.get(name) ?? {};
  hint.fields = (hint.fields ?? new Map()).set(name, member);
  return member;
}

/** Moves to the next comma outside brackets, or to the end, and returns its position. */
function skipToComma(tokens: Tokens): number {
  for (let depth = 0; tokens.token && (depth > 0 || tokens.token !== ','); tokens.next()) {
    if (tokens.token === '<' || tokens.token === '(') depth++;
    else if (tokens.token === '>' || tokens.token === ')') depth--;
  }
  return tokens.position;
}

/** `schema` with the hinted types in place of its own. Hinted fields that it lacks follow the others. */
export function applyHints(schema: StructType, hint: Hint | undefined, path = ''): StructType {
  if (!hint?.fields) return schema;
  const added = [...hint.fields.keys()].filter((name) => !schema.fieldNames().includes(name));
  const hinted = (name: string, field?: StructField): StructField => {
    const own = hint.fields?.get(name);
    if (!own || own.field) return own?.field ?? (field as StructField);
    return new StructField(
      name,
      hintedType(field?.dataType, own, fieldPath(path, name)),
      field?.nullable,
      field?.metadata,
    );
  };
  return new StructType([
    ...schema.fields.map((field) => hinted(field.name, field)),
    ...added.map((name) => hinted(name)),
  ]);
}

function hintedType(given: AnyType | undefined, hint: Hint, path: string): AnyType {
  const { field, element } = hint;
  const type = given?.kind === 'void' ? undefined : given;
  if (field) return field.dataType;
  if (element && (!type || type.kind === 'array')) {
    const containsNull = element.field?.nullable ?? type?.containsNull;
    return new ArrayType(hintedType(type?.elementType, element, `${path}[]`), containsNull);
  }
  if (!element && (!type || type.kind === 'struct')) return applyHints(type ?? new StructType(), hint, path);
  const reason = `schemaHints takes this for ${element ? 'an array' : 'a struct'}, but it is ${type?.typeName()}.`;
  throw new RowforgeError('INVALID_OPTION', reason, { path, advice: HINT_PATH_ADVICE });
}

export const HINT_PATH_ADVICE = advise`In ${option('schemaHints')} a dot leads into a struct, and .element into an array.`;
