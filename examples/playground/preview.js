import { byId, count, element, typeLabel } from './dom.js';

/** As preview.css has them. */
const HEAD_HEIGHT = 50;
const ROW_HEIGHT = 30;

/** Browsers cap an element's height, so past this a pixel of scrolling stands for more than a pixel of rows. */
const TALLEST = 8_000_000;

/** A table that scrolls through any number of rows, and holds only those in view. */
export class Preview {
  #scroller = byId('scroller');
  #fetchRows;
  #result;
  #isFetching = false;
  #isStale = false;

  constructor(fetchRows) {
    this.#fetchRows = fetchRows;
    this.#scroller.onscroll = () => this.#refresh();
    new ResizeObserver(() => this.#refresh()).observe(this.#scroller);
  }

  /** Shows the rows of a result, at the place that the table is scrolled to. */
  show(result) {
    this.#result = result;
    const heads = result?.fields.map((field) => element('th', field.family, field.name, typeLabel(field))) ?? [];
    this.#scroller.querySelector('thead').replaceChildren(element('tr', '', element('th'), ...heads));
    if (!result) this.#scroller.querySelector('tbody').replaceChildren();
    this.#refresh();
  }

  /** Keeps one request in flight, so that fast scrolling does not queue them up. */
  async #refresh() {
    this.#isStale = true;
    if (this.#isFetching) return;
    this.#isFetching = true;
    while (this.#isStale && this.#result) {
      this.#isStale = false;
      await this.#draw(this.#result);
    }
    this.#isFetching = false;
  }

  async #draw(result) {
    const { rows, fields } = result;
    const { clientHeight, scrollTop } = this.#scroller;
    const length = Math.min(rows, Math.max(1, Math.floor((clientHeight - HEAD_HEIGHT) / ROW_HEIGHT)));
    const range = Math.min((rows - length) * ROW_HEIGHT, TALLEST);
    const start = range > 0 ? Math.round(Math.min(Math.max(scrollTop / range, 0), 1) * (rows - length)) : 0;
    // A request fails only when the frame has gone, and then another result is on its way.
    const cells = await this.#fetchRows(start, length).catch(() => undefined);
    if (!cells || result !== this.#result) return;

    const cell = (text, at) => element('td', `${fields[at].family} ${text === null ? 'null' : ''}`, text ?? 'NULL');
    const row = (texts, at) => element('tr', '', element('td', '', count(start + at)), ...texts.map(cell));
    this.#scroller.querySelector('tbody').replaceChildren(...cells.map(row));
    byId('extent').style.height = `${range && range + clientHeight - HEAD_HEIGHT - length * ROW_HEIGHT}px`;
    byId('position').textContent = rows > 0 ? `${count(start)} to ${count(start + length - 1)}` : 'none';
    // Columns only widen, or they would jitter as rows pass.
    for (const head of this.#scroller.querySelectorAll('th'))
      head.style.minWidth = `${Math.floor(head.getBoundingClientRect().width)}px`;
  }
}
