// Writes the program that reads a file as the page has.

const ESCAPES = { '\\': '\\\\', "'": "\\'", '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** What would end a string, what cannot be seen, and the `<` that would end a script element around the program. */
const NEEDS_ESCAPE = /[\\'\p{C}\p{Zl}\p{Zp}]|<(?=[/!])/gu;

const escaped = (character) => ESCAPES[character] ?? `\\u{${character.codePointAt(0).toString(16)}}`;

const LINE_LENGTH = 80;

function keyText(key) {
  // Without brackets, this key would set the object's prototype.
  if (key === '__proto__') return `[${literal(key)}]`;
  return /^[a-z_$][\w$]*$/i.test(key) ? key : literal(key);
}

const member = ([key, value]) => `${keyText(key)}: ${literal(value)}`;

/** A value as it is written in JavaScript. */
export function literal(value) {
  if (typeof value === 'string') return `'${value.replace(NEEDS_ESCAPE, escaped)}'`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  return `{ ${Object.entries(value).map(member).join(', ')} }`;
}

/** The lines of an object's members. A long object among them, such as a JSON Schema, gets lines of its own. */
const memberLines = (object, indent) =>
  Object.entries(object).flatMap(([key, value]) => {
    const line = `${indent}${member([key, value])},`;
    if (line.length <= LINE_LENGTH || typeof value !== 'object' || value === null || Array.isArray(value)) return line;
    return [`${indent}${keyText(key)}: {`, ...memberLines(value, `${indent}  `), `${indent}},`];
  });

export function programFor({ source: { file, text }, format, options }) {
  return [
    "import { Session } from 'rowforge';",
    '',
    'const spark = new Session();',
    `const df = await spark.read.${format}(${literal(text === undefined ? file.name : { text })}, {`,
    ...memberLines(options, '  '),
    '});',
    'df.show();',
    '',
  ].join('\n');
}
