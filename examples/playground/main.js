import { byId, element, rounded } from './dom.js';
import { Engine } from './engine.js';
import { Preview } from './preview.js';
import { appliedOptions, remedies } from './remedies.js';
import { showFigures, showNotices, showTree } from './report.js';
import { SAMPLES } from './samples.js';

const engine = new Engine();
const preview = new Preview((start, length) => engine.ask('rows', { start, length }));
const formatOptions = document.querySelectorAll('[data-format]');
const downloads = document.querySelectorAll('[data-download]');
let file;
let inferredSchema;
/** The options that the visitor has taken from messages. */
let options = {};

function say(text, mentions = []) {
  byId('message').replaceChildren(text ?? '', remedies(mentions, apply) || '');
  byId('message').hidden = !text;
}

function showResult(result) {
  for (const id of ['figures', 'schema', 'preview', 'rejected']) byId(id).hidden = !result;
  for (const button of downloads) button.disabled = !result;
  byId('panels').classList.toggle('empty', !result);
  if (!result) return preview.clear();
  showFigures(result);
  showTree(result);
  showNotices(result, apply);
  preview.show(result);
}

/** Runs one job at a time in the Web Worker, behind the progress bar. Returns nothing if it fails or is cancelled. */
async function work(doing, job, parameters) {
  if (!byId('working').hidden) engine.restart();
  const progress = byId('progress');
  progress.removeAttribute('value');
  byId('doing').textContent = doing;
  byId('working').hidden = false;
  say();
  try {
    const result = await engine.ask(job, parameters, (share) => {
      progress.value = share;
    });
    byId('working').hidden = true;
    return result;
  } catch (error) {
    // Whoever restarted the worker has the bar now.
    if (error.name === 'AbortError') return;
    byId('working').hidden = true;
    say(error.message, error.mentions);
  }
}

function apply(option, value) {
  options[option] = option === 'ignoreWarnings' ? [...(options[option] ?? []), value] : value;
  readAgain();
}

function takeBack(option) {
  delete options[option];
  readAgain();
}

/** A schema that was not edited is inferred again, because a changed option may change it. */
function readAgain() {
  const schema = byId('ddl').value;
  read(schema.trim() && schema !== inferredSchema ? schema : undefined);
}

async function read(schema) {
  byId('applied').replaceChildren(...appliedOptions(options, takeBack));
  byId('applied').hidden = Object.keys(options).length === 0;
  showResult();
  byId('panels').hidden = false;
  const given = [...new FormData(byId('editor'))].filter(([, value]) => value !== '');
  const result = await work(schema ? 'Verifying…' : 'Reading…', 'read', {
    file,
    schema,
    options,
    ...Object.fromEntries(given),
  });
  if (!result) return;
  byId('format').textContent = result.format;
  byId('format').hidden = false;
  for (const label of formatOptions) label.hidden = label.dataset.format !== result.format;
  if (!schema) byId('ddl').value = inferredSchema = result.ddl;
  showResult(result);
}

function open(chosen) {
  if (!chosen) return;
  file = chosen;
  options = {};
  byId('welcome').hidden = true;
  byId('source').hidden = false;
  byId('format').hidden = true;
  for (const label of formatOptions) label.hidden = false;
  byId('name').textContent = file.name;
  byId('size').textContent = file.size < 1e6 ? `${rounded(file.size / 1e3)} KB` : `${rounded(file.size / 1e6)} MB`;
  byId('editor').reset();
  read();
}

const openText = (text) => text.trim() && open(new File([text], 'pasted text'));

async function download(format) {
  for (const button of downloads) button.disabled = true;
  const blob = await work('Writing…', 'write', { format });
  for (const button of downloads) button.disabled = byId('preview').hidden;
  if (!blob) return;
  const name = `${file.name.replace(/(\.\w+)?(\.gz)?$/, '')}.${format}`;
  const link = Object.assign(element('a'), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

for (const [name, { title, about }] of Object.entries(SAMPLES)) {
  const button = element('button', '', title, element('small', '', about));
  button.onclick = async () => open(await work('Making the sample…', 'sample', { name }));
  byId('samples').append(button);
}
for (const button of downloads) button.onclick = () => download(button.dataset.download);
for (const button of document.querySelectorAll('[data-choose]')) button.onclick = () => byId('picker').click();

byId('picker').onchange = ({ target }) => {
  open(target.files[0]);
  target.value = '';
};
byId('pasted').oninput = ({ target }) => {
  byId('read-pasted').hidden = !target.value.trim();
};
byId('read-pasted').onclick = () => openText(byId('pasted').value);
byId('infer').onclick = () => read();
byId('editor').onsubmit = (event) => {
  event.preventDefault();
  readAgain();
};
byId('cancel').onclick = () => {
  engine.restart();
  byId('working').hidden = true;
  showResult();
  say('Cancelled.');
};

document.onpaste = (event) => {
  if (event.target.closest?.('#editor')) return;
  event.preventDefault();
  const { files } = event.clipboardData;
  const text = event.clipboardData.getData('text/plain');
  // A spreadsheet puts a picture of its cells beside their text.
  if (files.length > 0 && !files[0].type.startsWith('image/')) open(files[0]);
  else openText(text);
};
document.ondragover = (event) => {
  if (!event.dataTransfer.types.includes('Files')) return;
  event.preventDefault();
  document.body.classList.add('dragging');
};
document.ondragleave = ({ relatedTarget }) => {
  if (!relatedTarget) document.body.classList.remove('dragging');
};
document.ondrop = (event) => {
  document.body.classList.remove('dragging');
  if (event.dataTransfer.files.length === 0) return;
  event.preventDefault();
  open(event.dataTransfer.files[0]);
};
