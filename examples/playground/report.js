// Draws the figures and the schema of one reading.
import { byId, count, element, rounded, typeLabel } from './dom.js';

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
