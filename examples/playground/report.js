// Draws the figures, the schema, the warnings and the rejected rows of one reading.

import { byId, count, element, rounded, typeLabel } from './dom.js';
import { remedies } from './remedies.js';

export function showFigures({ rows, fields, rejected, warnings, milliseconds, bytes }) {
  const figure = (name, value, unit, className) =>
    element('div', className, element('dt', '', name), element('dd', '', value, unit && element('small', '', unit)));
  const seconds = Math.max(milliseconds, 0.1) / 1000;
  const rate = (rows / seconds).toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 3 });
  byId('figures').replaceChildren(
    figure('Rows', count(rows)),
    figure('Columns', count(fields.length)),
    figure('Warnings', count(warnings.length), '', warnings.length > 0 ? 'warned' : ''),
    figure('Rejected', count(rejected), '', rejected > 0 ? 'bad' : ''),
    figure(`Read in ${rounded(milliseconds)} ms`, rate, 'rows/s'),
    figure('Throughput', rounded(bytes / seconds / 1e6), 'MB/s'),
  );
}

/** A share that is not quite none or all must not be rounded to either. */
function percent(share) {
  if (share > 0 && share < 0.01) return '<1%';
  return share > 0.99 && share < 1 ? '>99%' : `${Math.round(share * 100)}%`;
}

/** The kinds that inference saw on one line, and then any note of its own. */
function reasonLines({ kinds, notes }) {
  const seen = kinds.map(
    ({ kind, count: times, firstRow }) =>
      `${count(times)} ${kind}${firstRow > 0 ? ` from row ${count(firstRow)}` : ''}`,
  );
  return [seen.length > 0 && element('p', '', seen.join(' · ')), ...notes.map((note) => element('p', 'note', note))];
}

function fieldItem(field) {
  const nulls = element('span', 'nulls', percent(field.nulls));
  nulls.style.setProperty('--share', field.nulls > 0 ? `max(2px, ${field.nulls * 100}%)` : '0%');
  const type = typeLabel({ ...field, type: field.required ? `${field.type} not null` : field.type });
  return element(
    'li',
    '',
    element('div', 'field', element('span', 'name', field.name), type, nulls),
    ...reasonLines(field),
    field.children.length > 0 && element('ul', '', ...field.children.map(fieldItem)),
  );
}

export function showTree({ fields, origin }) {
  byId('schema-origin').textContent = origin;
  byId('tree').replaceChildren(...fields.map(fieldItem));
}

export function showNotices({ warnings, rejects, rejected }, apply) {
  const heading = (code, message, times) =>
    element('p', '', element('span', 'code', code), times > 1 && element('span', 'times', `${count(times)}×`), message);
  const warning = ({ code, text, mentions, count: times }) =>
    element('li', '', heading(code, text, times), remedies(mentions, apply, code));
  const reject = ({ code, text, mentions, record }) =>
    element('li', '', heading(code, text), element('code', '', record), remedies(mentions, apply));
  const isClean = warnings.length + rejected === 0;
  byId('reject-count').textContent =
    rejected > rejects.length ? `the first ${rejects.length} of ${count(rejected)}` : '';
  byId('warnings').replaceChildren(...warnings.map(warning));
  byId('rejects').replaceChildren(
    ...(isClean ? [element('li', 'none', '✓ Every row fits, and nothing was guessed.')] : rejects.map(reject)),
  );
}
