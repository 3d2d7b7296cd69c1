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
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

/** Escapes every character that could drive a terminal. All user text passes through here on its way to a person. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const LONGEST_PREVIEW = 80;

/** A short description of any value, for a message. It runs none of the value's own code. */
export function preview(value: unknown): string {
  if (typeof value === 'string') {
    return `'${value.length > LONGEST_PREVIEW ? `${value.slice(0, LONGEST_PREVIEW)}…` : value}'`;
  }
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return safely(() => Array.isArray(value)) ? 'an array' : 'an object';
  const text = Object.is(value, -0) ? '-0' : String(value);
  return text.length > LONGEST_PREVIEW ? `${text.slice(0, LONGEST_PREVIEW)}…` : text;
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
