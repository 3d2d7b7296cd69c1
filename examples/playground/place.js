// Keeps the visitor's place on the page while its contents change.
import { byId } from './dom.js';

const isShown = (node) => node.isConnected && node.getClientRects().length > 0;

/** Runs `draw`, after which the section that has the focus is where it was in the window, and still has the focus. */
export function keepingPlace(draw) {
  const focused = document.activeElement;
  const section = focused?.closest('[tabindex="-1"]');
  const before = section?.getBoundingClientRect();
  draw();
  if (!section || !isShown(section)) return;
  const isInView = before.bottom > 0 && before.top < innerHeight;
  if (isInView) scrollBy(0, section.getBoundingClientRect().top - before.top);
  if (!isShown(focused) || focused.disabled) section.focus({ preventScroll: true });
}

/** Scrolls every panel to its start. One that is hidden cannot be scrolled, and comes back where it was. */
export function rewindPanels() {
  for (const id of ['tree', 'scroller', 'ddl', 'notices', 'program']) byId(id).scrollTo(0, 0);
}

/** Opens whatever hides this, and scrolls no further than it takes to show it. */
export function reveal(id) {
  byId(id).closest('details')?.setAttribute('open', '');
  byId(id).scrollIntoView({ block: 'nearest' });
}
