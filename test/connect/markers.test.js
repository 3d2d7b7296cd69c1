import { expect, test } from 'vitest';
import { rewriteMarkers } from '../../ts/connect/markers.js';

const shown = (query) => rewriteMarkers(query, (_marker, key) => `<${key}>`);

test.each([
  ['select :a, 1-:b_2, (:a)', 'select <a>, 1-<b_2>, (<a>)'],
  ["select ?, '?', ?", "select <0>, '?', <1>"],
  ["select 'it\\'s ?', ?, 'it''s ?', ?", "select 'it\\'s ?', <0>, 'it''s ?', <1>"],
  ["select R'\\', ?, '?'", "select R'\\', <0>, '?'"],
  ["select `it's`, ? -- it's ?\n, ?", "select `it's`, <0> -- it's ?\n, <1>"],
  ["select /* it's /* ? */ ? */ ?", "select /* it's /* ? */ ? */ <0>"],
  ['select /*+ repartition(?) */ ?', 'select /*+ repartition(<0>) */ <1>'],
])('the markers of %j are found', (query, expected) => {
  expect(shown(query)).toBe(expected);
});

test.each([
  'select ":a", `:a`, r":a"',
  'select x::a, v:a, `v`:a, cast(s as struct<b:a>)',
  "select $$ :a ' $$, $t$ $$ :a $t$",
  'select 1 -- :a \\\n :a',
  'select 1 /* :a',
])('%j has no marker', (query) => {
  expect(shown(query)).toBe(query);
});

test('a long string does not exhaust the stack', () => {
  const text = `'${`${'x'.repeat(100)}\\n`.repeat(2 ** 17)}'`;
  expect(shown(`select ${text}, ?`).slice(-5)).toBe(', <0>');
});
