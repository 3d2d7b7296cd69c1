// Writes the program that reads a file as the page has.

const ESCAPES = { '\\': '\\\\', "'": "\\'", '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** What would end a string, what cannot be seen, and the `<` that would end a script element around the program. */
const NEEDS_ESCAPE = /[\\'\p{C}\p{Zl}\p{Zp}]|<(?=[/!])/gu;

const escaped = (character) => ESCAPES[character] ?? `\\u{${character.codePointAt(0).toString(16)}}`;

function member([key, value]) {
  // Without brackets, this key would set the object's prototype.
  if (key === '__proto__') return `[${literal(key)}]: ${literal(value)}`;
  return `${/^[a-z_$][\w$]*$/i.test(key) ? key : literal(key)}: ${literal(value)}`;
}

/** A value as it is written in JavaScript. */
export function literal(value) {
  if (typeof value === 'string') return `'${value.replace(NEEDS_ESCAPE, escaped)}'`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  return `{ ${Object.entries(value).map(member).join(', ')} }`;
}

export function programFor({ source: { file, text }, format, options }) {
  return [
    "import { Session } from 'rowforge';",
    '',
    'const spark = new Session();',
    `const df = await spark.read.${format}(${literal(text === undefined ? file.name : { text })}, {`,
    ...Object.entries(options).map((option) => `  ${member(option)},`),
    '});',
    'df.show();',
    '',
  ].join('\n');
}
