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
  /** With `field`: the hint as it is written. */
  text?: string;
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
  return joined(
    [...(hintsOf(settings)?.fields ?? [])].flatMap(([name, hint]) => (names.includes(name) ? [] : textsOf(hint))),
  );
}

/** The way to a place in the rows: a name for a field, and undefined for the elements of an array. */
type Steps = readonly (string | undefined)[];

export function hintText(steps: Steps, type: string): string {
  const nameOf = (step: string | undefined) => (step === 'element' ? '`element`' : quoteName(step ?? 'element'));
  return `${steps.map(nameOf).join('.')} ${type}`;
}

/** The option's text with `text` in place of what it says of one place. Undefined if it declares all that is around it. */
export function withHint(settings: Parameters<typeof hintsOf>[0], steps: Steps, text: string): string | undefined {
  const root = hintsOf(settings);
  let replaced = root;
  for (const step of steps) {
    if (replaced?.field) return undefined;
    replaced = step === undefined ? replaced?.element : replaced?.fields?.get(step);
  }
  return joined([...textsOf(root, replaced), text]);
}

function textsOf(hint: Hint | undefined, except?: Hint): string[] {
  if (!hint || hint === except) return [];
  if (hint.text !== undefined) return [hint.text];
  return [hint.element, ...(hint.fields?.values() ?? [])].flatMap((inner) => textsOf(inner, except));
}

/** A hint may end in a comment, which runs to the end of its line. */
const joined = (texts: readonly string[]): string =>
  texts.map((text) => text.trim() + (text.includes('--') ? '\n' : '')).join(', ');

function parseHints(text: string, limits: Limits): Hint {
  if (text.length > limits.maxSchemaLength) throw limitExceeded('maxSchemaLength', limits);
  const root: Hint = { fields: new Map() };
  const tokens = new Tokens(text);
  do {
    let hint = root;
    let name = '';
    let depth = 0;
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
    } while (tokens.accept('.'));
    if (hint.field || hint.fields || hint.element) throw tokens.fault('this contradicts an earlier hint');
    tokens.accept(':');
    const type = text.slice(tokens.position, skipToComma(tokens));
    [hint.field] = (parseDataType(`${quoteName(name)}: ${type}`, limits) as StructType).fields;
    hint.text = text.slice(start, tokens.position);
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
