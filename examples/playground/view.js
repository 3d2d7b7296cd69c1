// Draws the state. A part is drawn again only when what it shows has changed.
import { showBadCells } from './bad-cells.js';
import { programFor } from './call.js';
import { placeOfError, showControls } from './controls.js';
import { byId, rounded } from './dom.js';
import { showNotices, showWritten } from './notices.js';
import { keepingPlace, reveal, rewindPanels } from './place.js';
import { Preview } from './preview.js';
import { showFigures, showTree } from './report.js';
import { isRule } from './rules.js';
import { fetchRows } from './state.js';

const DOING = {
  sample: 'Making the sample…',
  detect: 'Reading…',
  read: 'Reading…',
  badCells: 'Reading…',
  write: 'Writing…',
  report: 'Writing…',
};

const preview = new Preview(fetchRows);

function showTask(task) {
  byId('working').hidden = !task;
  byId('doing').textContent = DOING[task?.job] ?? '';
  byId('panels').ariaBusy = String(task?.job === 'read');
  if (task?.share === undefined) byId('progress').removeAttribute('value');
  else byId('progress').value = task.share;
}

function showRequest(request) {
  byId('welcome').hidden = !!request;
  byId('workspace').hidden = !request;
  document.title = request ? `${request.source.file.name} · rowforge playground` : 'rowforge playground';
  if (!request) return;
  const { name, size } = request.source.file;
  byId('name').textContent = name;
  byId('size').textContent = size < 1e6 ? `${rounded(size / 1e3)} KB` : `${rounded(size / 1e6)} MB`;
  byId('program').textContent = request.format ? programFor(request) : '';
  byId('copy').textContent = 'Copy';
  byId('save-source').hidden = !request.source.isMadeHere;
}

function showOutcome({ request, result, error }) {
  byId('sample-error').textContent = !request && error ? error.text : '';
  for (const id of ['figures', 'schema', 'preview']) byId(id).hidden = !result;
  for (const button of document.querySelectorAll('[data-download]')) button.disabled = !!error;
  byId('panels').classList.toggle('empty', !result);
  showNotices({ result, error });
  preview.show(result);
  if (!result) return;
  showFigures(result);
  showTree(result);
}

export function show(state, before) {
  const hasChanged = (key) => state[key] !== before[key];
  const isOtherFile = state.request?.source !== before.request?.source;
  keepingPlace(() => {
    if (hasChanged('task')) showTask(state.task);
    if (hasChanged('request')) showRequest(state.request);
    if (state.request) showControls(state, before);
    if (isOtherFile || hasChanged('result') || hasChanged('error')) showOutcome(state);
    if (isOtherFile || hasChanged('badCells')) showBadCells(state);
    if (hasChanged('written')) showWritten(state.written);
  });
  if (isOtherFile || Boolean(state.result) !== Boolean(before.result)) rewindPanels();
  if (isOtherFile) byId('rules').open = Object.keys(state.request?.options ?? {}).some(isRule);
  if (isOtherFile) scrollTo(0, 0);
  if (isOtherFile && state.request) byId('source').focus({ preventScroll: true });
  if (hasChanged('error') && state.error) reveal('error');
  if (hasChanged('editError') && state.editError) reveal(placeOfError(state.editError));
  if (hasChanged('written') && state.written) reveal('written');
}
