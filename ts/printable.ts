const SHORT_ESCAPES: Readonly<Record<string, string>> = {
  '\x07': '\\a',
  '\b': '\\b',
  '\t': '\\t',
  '\n': '\\n',
  '\v': '\\v',
  '\f': '\\f',
  '\r': '\\r',
};

/** Control characters, line separators, and the marks that reorder the text around them. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is to be escaped
const UNPRINTABLE = /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

/** Escapes every character that could drive a terminal. All user text passes through here on its way to a person. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const MAX_PREVIEW_LENGTH = 80;

export const shortened = (text: string): string =>
  text.length > MAX_PREVIEW_LENGTH ? `${text.slice(0, MAX_PREVIEW_LENGTH)}…` : text;

/** A short description of any value, for a message. It runs none of the value's getters or methods. */
export function preview(value: unknown): string {
  if (typeof value === 'string') return `'${shortened(value)}'`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) {
    if (safely(() => Array.isArray(value))) return 'an array';
    const name = className(value);
    return name ? `an instance of ${shortened(name)}` : 'an object';
  }
  return Object.is(value, -0) ? '-0' : shortened(String(value));
}

/** The name of the class of an instance. A plain object and an array have none. */
export function className(value: unknown): string | undefined {
  const own = (object: object, key: string) => Object.getOwnPropertyDescriptor(object, key)?.value;
  const isInstance = () => typeof value === 'object' && !Array.isArray(value);
  const name = safely(() => isInstance() && own(own(Object.getPrototypeOf(value), 'constructor'), 'name'));
  return typeof name === 'string' && name !== '' && name !== 'Object' ? name : undefined;
}

/** A message lists no more names than this. */
export const MAX_NAMES_SHOWN = 10;

/** The first few of `items`, which are worded already. */
export function listed(items: readonly string[]): string {
  return items.slice(0, MAX_NAMES_SHOWN).join(', ') + (items.length > MAX_NAMES_SHOWN ? ' and more' : '');
}

/** As `preview`, but with the first items of an array, for where the fault may lie in one of them. */
export function previewItems(value: unknown): string {
  const items = safely(() => (Array.isArray(value) ? value.slice(0, MAX_NAMES_SHOWN + 1).map(preview) : undefined));
  return items ? `[${listed(items)}]` : preview(value);
}

/** What a user's code threw, for a message. */
export function thrownText(thrown: unknown): string {
  return safely(() => (thrown instanceof Error ? String(thrown.message) : undefined)) ?? preview(thrown);
}

/** Even asking what an object is can throw: it may be a revoked Proxy. */
function safely<Answer>(ask: () => Answer): Answer | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}

/** A count with commas between its thousands. `toLocaleString` would first load its locales, which takes 10 ms. */
export const withCommas = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');
