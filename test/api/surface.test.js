// surface.txt lists all that users may rely on. A line is never removed or changed outside a major version.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ROOT } from '../../build/files.js';
import { build } from '../../build/index.js';
import { COMMANDS, FLAGS } from '../../ts/cli/flags.js';
import { ERRORS, WARNINGS } from '../../ts/codes.js';
import { declaredSurface } from './declarations.js';

const SNAPSHOT = new URL('surface.txt', import.meta.url);
const ENTRIES = {
  rowforge: ['node', () => import('rowforge')],
  'rowforge/connect': ['connect/index', () => import('rowforge/connect')],
  'rowforge/delta': ['delta/index', () => import('rowforge/delta')],
  'rowforge/postgres': ['postgres/index', () => import('rowforge/postgres')],
};

/** What a class really has at run time, whatever its declaration says. */
function membersOf(value) {
  const own = (object) => Reflect.ownKeys(object).map(String);
  if (typeof value !== 'function') return [];
  const statics = own(value).filter((key) => !['length', 'name', 'prototype'].includes(key));
  const members = own(value.prototype ?? {}).filter((key) => key !== 'constructor');
  return [...statics.map((key) => `.${key}`), ...members.map((key) => `.prototype.${key}`)];
}

async function entryLines([entry, [types, load]]) {
  const exported = await load();
  const { names, lines } = declaredSurface(join(ROOT, `dist/types/${types}.d.ts`), Object.keys(exported));
  const values = Object.entries(exported).flatMap(([name, value]) =>
    ['', ...membersOf(value)].map((member) => `${entry} has ${name}${member}`),
  );
  // The tables of codes are recorded a code at a time, so that a new one is an addition.
  const signatures = lines.filter((line) => !/^const (ERRORS|WARNINGS):/.test(line));
  return [...values, ...names.map((name) => `${entry} declares ${name}`), ...signatures.map((line) => `| ${line}`)];
}

/** A line for each way to use a flag, so that a new choice or a new command is an addition. */
function commandLines() {
  const commands = Object.entries(COMMANDS).map(([name, { operands }]) => `$ rowforge ${name} ${operands.join(' ')}`);
  const flags = Object.entries(FLAGS).flatMap(([name, { short, value = '', commands = Object.keys(COMMANDS) }]) => [
    ...commands.map((command) => `$ rowforge ${command} --${name}`),
    ...(short ? [`$ -${short} is --${name}`] : []),
    ...[value].flat().map((choice) => `$ --${name} takes ${choice || 'no value'}`),
  ]);
  return [...commands, ...flags];
}

let promised;
let present;

beforeAll(async () => {
  await build();
  const { exports, bin } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  present = new Set([
    ...Object.keys(exports).map((path) => `package.json exports ${path}`),
    ...Object.keys(bin).map((name) => `package.json installs ${name}`),
    ...(await Promise.all(Object.entries(ENTRIES).map(entryLines))).flat(),
    ...commandLines(),
    ...[ERRORS, WARNINGS].flatMap(Object.values).flatMap((topic) => Object.keys(topic).map((code) => `code ${code}`)),
  ]);
  promised = new Set(readFileSync(SNAPSHOT, 'utf8').split('\n').filter(Boolean));
  if (process.env.RECORD_API) {
    promised = new Set([...promised, ...present].sort());
    writeFileSync(SNAPSHOT, `${[...promised].join('\n')}\n`);
  }
}, 120_000);

test('nothing in the public API or the command has been removed or changed', () => {
  const lost = [...promised].filter((line) => !present.has(line));
  expect(lost, 'If no program could break, delete these lines from test/api/surface.txt').toEqual([]);
});

test('every addition has been recorded', () => {
  const added = [...present].filter((line) => !promised.has(line));
  expect(added, 'To keep these for good: RECORD_API=1 npx vitest run test/api/surface').toEqual([]);
});
