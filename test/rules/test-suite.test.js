// The official JSON-Schema-Test-Suite for draft 2020-12. A schema is either refused, or gives each value the suite's verdict.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Session } from 'rowforge';
import { expect, test } from 'vitest';
import { REFUSED_KEYWORDS } from '../../ts/rules/json-schema.js';
import { FORMAT_NAMES } from '../../ts/rules/string-formats.js';

const ROOT = fileURLToPath(new URL('../../../shared/conformance/json-schema', import.meta.url));
const spark = new Session({ mode: 'DROPMALFORMED', onWarning() {} });

/** A column has one type, and most of the suite's schemas have none. This one allows what `data` is, and constrains nothing else. */
function typeOf(data) {
  if (data === null) return { type: 'null' };
  if (Array.isArray(data))
    return { type: 'array', items: data.length > 0 ? { anyOf: distinct(data.map(typeOf)) } : { type: 'null' } };
  if (typeof data !== 'object') return { type: typeof data };
  return {
    type: 'object',
    properties: Object.fromEntries(Object.entries(data).map(([key, item]) => [key, typeOf(item)])),
  };
}

const distinct = (schemas) => [...new Set(schemas.map((one) => JSON.stringify(one)))].map((text) => JSON.parse(text));

/** The ways to give `schema` a type that `data` has: as it stands, as a struct or another value, and as a map. */
function typings(schema, data) {
  const isObject = typeof data === 'object' && data !== null && !Array.isArray(data);
  const values = isObject ? distinct(Object.values(data).map(typeOf)) : [];
  const asMap = isObject &&
    values.length <= 1 && { type: 'object', additionalProperties: values[0] ?? { type: 'null' } };
  const own = typeof schema === 'object' ? { ...schema, $id: 'urn:tested' } : schema;
  const fields = Object.keys(schema.properties ?? {}).filter((name) => !Object.hasOwn(Object(data), name));
  const typed = typeOf(data);
  if (isObject)
    for (const name of [...fields, ...(schema.required ?? [])])
      if (!Object.hasOwn(data, name))
        Object.defineProperty(typed.properties, name, {
          value: { type: 'null' },
          enumerable: true,
          configurable: true,
        });
  return [own, { allOf: [own, typed] }, ...(asMap ? [{ allOf: [own, asMap] }] : [])];
}

/** Undefined if every typing is refused. */
function verdictOf(schema, data) {
  for (const value of typings(schema, data)) {
    const jsonSchema = { type: 'object', properties: { value }, required: ['value'] };
    try {
      return spark.createDataFrame([{ value: data }], null, { jsonSchema }).count() === 1;
    } catch (error) {
      if (error.code !== 'UNSUPPORTED_JSON_SCHEMA') throw error;
    }
  }
  return undefined;
}

/** Where docs/rules.md says that we differ, by file and then by what the description of a group or a test has. */
const DIFFERENCES = {
  'const.json': /64-bit representation limits: (integer|float) is valid/,
  'vocabulary.json': /custom metaschema/,
  'optional/float-overflow.json': /overflow/,
  'optional/format/date-time.json': /leap second|fifteen nines/,
  'optional/format/time.json': /leap second/,
  'optional/format/hostname.json': /punycode/,
};

const ALL_REFUSED = `anchor contains defs dependentRequired dependentSchemas dynamicRef infinite-loop-detection not
  patternProperties prefixItems refRemote unevaluatedItems unevaluatedProperties`.split(/\s+/);

const filesIn = (folder) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith('.json'))
    .map((name) => join(folder, name));

test.skipIf(!existsSync(ROOT))('each value has the verdict of the suite, unless its schema is refused', () => {
  const formats = filesIn('optional/format').filter((file) =>
    FORMAT_NAMES.includes(file.slice('optional/format/'.length, -'.json'.length)),
  );
  const optional = ['non-bmp-regex', 'ecmascript-regex', 'float-overflow'].map((name) => `optional/${name}.json`);
  // In format.json, a format is only a note.
  const files = [...filesIn('.').filter((file) => file !== 'format.json'), ...optional, ...formats];
  const totals = { agreed: 0, refused: 0, differ: 0 };
  const wrong = [];
  const agreedIn = new Set();
  for (const file of files) {
    for (const { description, schema, tests } of JSON.parse(readFileSync(join(ROOT, file), 'utf8'))) {
      for (const { description: about, data, valid } of tests) {
        const verdict = verdictOf(schema, data);
        totals[verdict === undefined ? 'refused' : verdict === valid ? 'agreed' : 'differ']++;
        if (verdict === valid) agreedIn.add(file);
        else if (verdict !== undefined && !DIFFERENCES[file]?.test(`${description}: ${about}`))
          wrong.push(`${file}: ${description}: ${about}: ${JSON.stringify(data)} ${valid}`);
      }
    }
  }
  expect(wrong).toEqual([]);
  expect(totals).toEqual({ agreed: 1045, refused: 709, differ: 36 });
  expect(files.filter((file) => !agreedIn.has(file) && !DIFFERENCES[file])).toEqual(
    ALL_REFUSED.map((name) => `${name}.json`),
  );
  for (const keyword of REFUSED_KEYWORDS) expect(verdictOf({ type: 'string', [keyword]: {} }, 'a')).toBeUndefined();
});
