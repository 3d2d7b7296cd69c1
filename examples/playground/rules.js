// The boxes for rules: the text that each shows for its option, and the option that typed text gives.

/** A mistake in what was typed into one of the boxes. */
export class RuleError extends Error {}

const linesOf = (text) => text.split('\n').flatMap((line) => line.trim() || []);

function parseJsonSchema(text) {
  try {
    return JSON.parse(text);
  } catch ({ message }) {
    throw new RuleError(`The JSON Schema is not JSON: ${message}`);
  }
}

/** A colon ends the name, because `paid = true` is a condition. */
function parseChecks(text) {
  const checks = new Map();
  for (const line of linesOf(text)) {
    const [, name, condition] = /^([\p{L}\p{N}_-]+)\s*:\s*(.+)$/u.exec(line) ?? [];
    if (!name) throw new RuleError(`The check "${line}" is not a name and a condition, as in "adult: age >= 18".`);
    if (checks.has(name)) throw new RuleError(`Two checks have the name ${name}.`);
    checks.set(name, condition);
  }
  return Object.fromEntries(checks);
}

function parseAliases(text) {
  const aliases = new Map();
  for (const line of linesOf(text)) {
    const [, field, other] = /^([^:]+?)\s*:\s*(.+)$/.exec(line) ?? [];
    if (!field) throw new RuleError(`The alias "${line}" is not a field and another name, as in "email: E-mail".`);
    aliases.set(field, [...(aliases.get(field) ?? []), other]);
  }
  return Object.fromEntries(aliases);
}

function parseKey(line) {
  const names = line.split(',').map((name) => name.trim());
  return names.length === 1 ? names[0] : names;
}

/** A line for each name and value. A name with a list has a line for each item. */
const namedLines = (object) =>
  Object.entries(object)
    .flatMap(([name, values]) => [values].flat().map((value) => `${name}: ${value}`))
    .join('\n');

/** JSON with a line for each keyword, and for each field under `properties`. */
function jsonSchemaText(value, indent = '') {
  const isSpread = (key, member) => key === 'properties' && indent === '' && member?.constructor === Object;
  if (value?.constructor !== Object) return JSON.stringify(value);
  const members = Object.entries(value).map(
    ([key, member]) =>
      `${indent}  ${JSON.stringify(key)}: ${isSpread(key, member) ? jsonSchemaText(member, '  ') : JSON.stringify(member)}`,
  );
  return `{\n${members.join(',\n')}\n${indent}}`;
}

const BOXES = {
  jsonSchema: { parse: parseJsonSchema, print: jsonSchemaText },
  checks: { parse: parseChecks, print: namedLines },
  unique: {
    parse: (text) => linesOf(text).map(parseKey),
    print: (keys) => keys.map((key) => [key].flat().join(', ')).join('\n'),
  },
  aliases: { parse: parseAliases, print: namedLines },
};

export const isRule = (name) => Object.hasOwn(BOXES, name);

/** An empty box gives no option. */
export const parseRule = (name, text) => (text.trim() ? BOXES[name].parse(text) : undefined);

export const ruleText = (name, value) => (value === undefined ? '' : BOXES[name].print(value));
