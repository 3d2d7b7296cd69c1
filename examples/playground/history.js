// Gives each file that is opened an entry in the tab's history. Back and Forward return to it, with its options.
import { subscribe, visit } from './state.js';

/** The request of each entry, by the key that the entry holds. After a reload, every entry leads to the welcome. */
const requests = new Map();

export function followHistory() {
  history.scrollRestoration = 'manual';
  subscribe(({ request }) => {
    if (!request) return;
    const isNewFile = request.source !== requests.get(history.state)?.source;
    if (isNewFile) history.pushState(`${performance.timeOrigin} ${requests.size}`, '');
    requests.set(history.state, request);
  });
  addEventListener('popstate', () => visit(requests.get(history.state)));
}
