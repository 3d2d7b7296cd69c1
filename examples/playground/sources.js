// The ways to give the page a file: the picker, a drop, a paste and the samples.
import { button, byId, element } from './dom.js';
import { SAMPLES } from './samples.js';
import { open, openSample } from './state.js';

/** Pasted text up to this length stands in the shown call. */
const MAX_TEXT_IN_CALL = 5000;

function openText(text) {
  if (!text.trim()) return;
  const file = new File([text], 'pasted.txt');
  open(text.length <= MAX_TEXT_IN_CALL ? { file, text } : { file, isMadeHere: true });
}

function onPaste(event) {
  const box = event.target.closest?.('input, textarea');
  // A paste into a box is typing, unless it is the welcome's box and that is empty.
  if (box && (box.id !== 'pasted' || box.value)) return;
  event.preventDefault();
  const { files } = event.clipboardData;
  // A spreadsheet puts a picture of its cells beside their text.
  if (files.length > 0 && !files[0].type.startsWith('image/')) open({ file: files[0] });
  else openText(event.clipboardData.getData('text/plain'));
}

function acceptDrops() {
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
    open({ file: event.dataTransfer.files[0] });
  };
}

export function acceptSources() {
  for (const [name, { title, about }] of Object.entries(SAMPLES)) {
    const sample = button(title, () => openSample(name));
    sample.append(element('small', '', about));
    byId('samples').append(sample);
  }
  for (const chooser of document.querySelectorAll('[data-choose]')) chooser.onclick = () => byId('picker').click();
  byId('picker').onchange = ({ target }) => {
    if (target.files.length > 0) open({ file: target.files[0] });
    target.value = '';
  };
  byId('pasted').oninput = ({ target }) => {
    byId('read-pasted').hidden = !target.value.trim();
  };
  byId('read-pasted').onclick = () => openText(byId('pasted').value);
  document.addEventListener('paste', onPaste);
  acceptDrops();
}
