// Mutated conditions. One that is accepted gives each row one result, whichever rows share its batch.
import assert from 'node:assert/strict';
import { conditionOf, rowsOf, SCHEMA, SPARK } from '../conditions/table.js';
import { mutate, outcomeOf } from './mutate.js';

const SEEDS = [
  String.raw`text rlike '(?i)^[^\\d_-a]\\p{L}{1,2}(b|\\x{e9})?$' -- note`,
  '`user`.home.city in (:list, "\\u00e9") /* note */ or labels.k like r"a\\%_"',
  "instant >= timestamp'2024-03-10 02:30:00.5 America/New_York' and day <> :day",
  'd30 between -1.5e-3bd and :n and not bytes <=> x"ff"',
];
const TOKENS = [
  ...'()\'"`\\:.,-%_[]{}^$e ',
  ' and ',
  ' not ',
  ' in ',
  ' is ',
  'null',
  ':list',
  'trim(',
  '<=',
  '1e308',
  '99999',
  '\\u',
  '/*',
];
const ARGS = { list: ['ab', null], day: new Date(0), n: 0.1 };

const frames = new WeakMap();

export async function conditions(library, random, note) {
  if (!frames.has(library)) frames.set(library, new library.Session().createDataFrame(rowsOf(40), SCHEMA));
  const frame = frames.get(library);
  const bytes = mutate(random, [random.pick(SEEDS), conditionOf(random, SPARK)], TOKENS);
  note(bytes);
  const idsOf = (rows) => rows.filter(String(bytes), ARGS).column('id');
  const ids = await outcomeOf(() => idsOf(frame));
  if (ids instanceof Error) return;
  const first = random.below(40);
  assert.deepEqual(
    idsOf(frame.filter(`id >= ${first}`)),
    ids.filter((id) => id >= first),
  );
}
