// Draws how often each field breaks each rule, and a page of the bad cells.
import { byId, count, element } from './dom.js';
import { turnToCells } from './state.js';

const countItem = ({ code, path, rule, count: times }) =>
  element(
    'li',
    '',
    element('span', 'times', `${count(times)}×`),
    element('span', 'name', path ?? 'the row'),
    element('span', 'code', rule ?? code),
  );

const cellRow = ({ line, row, column, value, message }) =>
  element(
    'tr',
    '',
    element('td', '', line === null ? `row ${count(row)}` : count(line)),
    element('td', '', column),
    element('td', value === null ? 'value null' : 'value', value ?? 'NULL'),
    element('td', '', message),
  );

export function showBadCells({ result, badCells }) {
  const { counts = [] } = result ?? {};
  const { start = 0, entries = [], previous, next } = badCells ?? {};
  const total = counts.reduce((sum, one) => sum + one.count, 0);
  byId('cell-total').textContent = total > 0 ? `${count(total)} bad ${total === 1 ? 'cell' : 'cells'}` : '';
  byId('bad-cells').hidden = total === 0;
  byId('no-bad-cells').hidden = !result || total > 0;
  byId('counts').replaceChildren(...counts.toSorted((a, b) => b.count - a.count).map(countItem));
  byId('cell-rows').replaceChildren(...entries.map(cellRow));
  byId('cell-list').scrollTo(0, 0);
  byId('cell-range').textContent = `${count(start + 1)} to ${count(start + entries.length)} of ${count(total)}`;
  for (const [id, to] of Object.entries({ 'earlier-cells': previous, 'later-cells': next }))
    Object.assign(byId(id), { disabled: to === undefined, onclick: () => turnToCells(to) });
}
