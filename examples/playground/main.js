import { connectControls } from './controls.js';
import { byId } from './dom.js';
import { followHistory } from './history.js';
import { acceptSources } from './sources.js';
import { cancel, download, saveSource, subscribe } from './state.js';
import { show } from './view.js';

async function copyProgram() {
  try {
    await navigator.clipboard.writeText(byId('program').textContent);
    byId('copy').textContent = 'Copied';
  } catch {
    // The browser may refuse the clipboard, and a page that is served over plain HTTP has none.
    getSelection().selectAllChildren(byId('program'));
    byId('copy').textContent = 'Selected';
  }
}

subscribe(show);
followHistory();
acceptSources();
connectControls();
byId('cancel').onclick = cancel;
byId('copy').onclick = copyProgram;
byId('save-source').onclick = saveSource;
for (const button of document.querySelectorAll('[data-download]')) {
  button.onclick = () => download(button.dataset.download);
}
