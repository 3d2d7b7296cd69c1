// Uses the playground as a visitor does, with the mouse or a finger and the keyboard.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';

const PATIENCE = { timeout: 30_000, interval: 20 };

export class Visitor {
  /** `files` is a folder for the files that are opened, and `downloads` the one that the browser saves to. */
  constructor(page, { files, downloads }) {
    Object.assign(this, { page, files, downloads });
  }

  /** The text of each element that is shown. */
  texts = (selector) =>
    this.page.$$eval(selector, (nodes) =>
      nodes.filter((node) => node.checkVisibility()).map((node) => node.textContent),
    );

  value = (selector) => this.page.$eval(selector, (control) => control.value);

  eventually = (selector) => expect.poll(() => this.texts(selector), PATIENCE);

  /** The cells in view, without the rows' numbers. */
  cells = () => this.eventually('#scroller td:not(:first-child)');

  idle = () => this.eventually('#working').toEqual([]);

  program = async () => (await this.texts('#program'))[0];

  /** Opens a file that is on disk. */
  async pick(path) {
    await (await this.page.$('#picker')).uploadFile(path);
    await expect.poll(async () => path.endsWith(`/${(await this.texts('#name'))[0]}`), PATIENCE).toBe(true);
    await this.idle();
  }

  /** Writes a file into a folder of its own, opens it, and returns that folder. */
  async open(name, content) {
    const folder = mkdtempSync(join(this.files, 'file-'));
    writeFileSync(join(folder, name), content);
    await this.pick(join(folder, name));
    return folder;
  }

  /** Presses the element at this index among those that match, without waiting for what that starts. */
  async press(selector, index = 0) {
    const target = (await this.page.$$(selector))[index];
    await (this.page.viewport().hasTouch ? target.tap() : target.click());
  }

  async click(selector, index) {
    await this.press(selector, index);
    await this.idle();
  }

  async select(selector, value) {
    await this.page.focus(selector);
    await this.page.select(selector, value);
    await this.idle();
  }

  async control(key) {
    await this.page.keyboard.down('Control');
    await this.page.keyboard.press(key);
    await this.page.keyboard.up('Control');
  }

  /** Replaces the text of a box. */
  async type(selector, text) {
    await this.page.focus(selector);
    await this.control('a');
    await this.page.keyboard.press('Backspace');
    await this.page.keyboard.type(text);
  }

  async enter(selector, text) {
    await this.type(selector, text);
    await this.page.keyboard.press('Enter');
    await this.idle();
  }

  async setOption(name, text) {
    await this.select('#other-name', name);
    await this.enter('#other-value', text);
  }

  async verify(schema) {
    await this.type('#ddl', schema);
    await this.click('#verify');
  }

  /** Types rules into their boxes, by the names of their options, and applies them. */
  async applyRules(texts) {
    if (!(await this.page.$('#rules[open]'))) await this.click('#rules summary');
    for (const [name, text] of Object.entries(texts)) await this.type(`[name=${name}]`, text);
    await this.click('#apply-rules');
  }

  /** Presses a button, and returns the bytes of the one file that it downloads, which must have this name. */
  async download(selector, name) {
    const path = join(this.downloads, name);
    await this.click(selector);
    await expect.poll(() => existsSync(path) && statSync(path).size > 0, PATIENCE).toBe(true);
    await expect.poll(() => readdirSync(this.downloads), PATIENCE).toEqual([name]);
    const bytes = readFileSync(path);
    rmSync(path);
    return bytes;
  }

  /** Presses Cancel from inside the page as soon as it says `doing`, so as not to lose a race with the work. */
  cancelWhen(doing, { hasProgress = false } = {}) {
    const watch = (doing, hasProgress) => {
      const byId = (id) => document.getElementById(id);
      const observer = new MutationObserver(() => {
        if (byId('doing').textContent !== doing || (hasProgress && !(byId('progress').value > 0))) return;
        observer.disconnect();
        byId('cancel').click();
      });
      observer.observe(byId('working'), { attributes: true, childList: true, subtree: true });
    };
    return this.page.evaluate(watch, doing, hasProgress);
  }
}
