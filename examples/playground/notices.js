// Draws errors, warnings and rejected rows, each with a button for every remedy that the library gives it.
import { button, byId, count, element } from './dom.js';
import { applyRemedy } from './state.js';

function noticeItem({ code, text, count: times, record, remedies }) {
  const buttons = remedies.map((remedy) => button(remedy.label, () => applyRemedy(remedy)));
  const tags = [code && element('span', 'code', code), times > 1 && element('span', 'times', `${count(times)}×`)];
  return element(
    'li',
    '',
    element('p', '', ...tags, text),
    record && element('code', '', record),
    buttons.length > 0 && element('div', 'remedies', ...buttons),
  );
}

const hasNotes = ({ notes, children }) => notes.length > 0 || children.some(hasNotes);

/** What can be said of a result that has no warning and no rejected row. */
function verdict({ fields, options: { mode, fieldOrder, ignoreWarnings, ...chosen } }) {
  if (ignoreWarnings) return `Every row fits. You have accepted ${ignoreWarnings.join(', ')}.`;
  if (Object.keys(chosen).length > 0) return 'Every row fits, under the options that you chose.';
  if (fields.some(hasNotes)) return 'Every row fits. The notes in the schema say what was decided.';
  return 'Every row fits, and nothing was guessed.';
}

export function showNotices({ result, error }) {
  const { warnings = [], rejects = [], rejected = 0 } = result ?? {};
  byId('reject-count').textContent =
    rejected > rejects.length ? `the first ${rejects.length} of ${count(rejected)}` : '';
  byId('rejected').hidden = !result && !error;
  byId('notices-title').textContent = error ? 'The file was not read' : 'Warnings and rejected rows';
  byId('error').replaceChildren(...(error ? [noticeItem(error)] : []));
  byId('warnings').replaceChildren(...warnings.map(noticeItem));
  byId('rejects').replaceChildren(...rejects.map(noticeItem));
  byId('verdict').textContent = result && warnings.length + rejected === 0 ? verdict(result) : '';
}

/** A writer's remedies are options of the writer, and the page has only the reader's. */
export function showWritten(written) {
  const { name, warnings = [], error } = written ?? {};
  const items = (error ? [error] : warnings).map((notice) => noticeItem({ ...notice, remedies: [] }));
  byId('written').hidden = items.length === 0;
  byId('written').classList.toggle('failed', !!error);
  byId('written-title').textContent = error ? `${name} was not written` : `${name} was written, with warnings`;
  byId('written-notices').replaceChildren(...items);
}
