// Offers each option that a message mentions as a control.
import { element } from './dom.js';

/** The options that get a text field where a message gives them no value. */
const TYPED_IN = new Set(
  'dateFormat timestampFormat encoding sep quote escape comment nullValue recordsAt skipRows skipFooter timeZone schemaHints rescuedDataColumn'.split(
    ' ',
  ),
);
const ESCAPES = { '\\t': '\t' };

function shown(value) {
  if (Array.isArray(value)) return `[${value.map(shown).join(', ')}]`;
  return typeof value === 'string' ? `'${value.replace('\t', '\\t')}'` : String(value);
}

function button(text, onclick) {
  return Object.assign(element('button', '', text), { type: 'button', onclick });
}

function field(option, apply) {
  const input = Object.assign(element('input'), { placeholder: option, ariaLabel: option, required: true });
  const form = element('form', '', input, element('button', '', 'Set'));
  form.onsubmit = (event) => {
    event.preventDefault();
    apply(option, option.startsWith('skip') ? Number(input.value) : (ESCAPES[input.value] ?? input.value));
  };
  return form;
}

/** The controls for a message's mentions. A warning, which has a `code`, can also be accepted as it is. */
export function remedies(mentions, apply, code) {
  // The page picks the reader itself, and gives a writer no options.
  const offered = mentions.filter(({ option, of }) => option !== 'format' && of !== 'writer');
  const settings = offered.filter(({ value }) => value !== undefined);
  const open = new Set(offered.map(({ option }) => option).filter((option) => TYPED_IN.has(option)));
  for (const { option } of settings) open.delete(option);
  const controls = [
    ...settings.map(({ option, value }) => button(`${option}: ${shown(value)}`, () => apply(option, value))),
    ...Array.from(open, (option) => field(option, apply)),
  ];
  if (code) controls.push(button('Accept', () => apply('ignoreWarnings', code)));
  return controls.length > 0 && element('div', 'remedies', ...controls);
}

/** A button for each option that is in force, which takes it back. */
export function appliedOptions(options, remove) {
  return Object.entries(options).map(([option, value]) =>
    Object.assign(
      button(`${option}: ${shown(value)} ✕`, () => remove(option)),
      { title: 'Take this option back' },
    ),
  );
}
