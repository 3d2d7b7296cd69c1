// The controls of the format, the options, the rules and the schema. They hold no value of their own: each shows the state.
import { literal } from './call.js';
import { button, byId } from './dom.js';
import { inspector } from './library.js';
import { optionNames, parseValue, partsOf, withOption, withOptions } from './options.js';
import { isRule, RuleError, ruleText } from './rules.js';
import { apply, chooseFormat, edit, inferSchema } from './state.js';

/** The boxes that each stand for the option of their name. */
const boxes = [...document.querySelectorAll('#common input')];
const ruleBoxes = [...document.querySelectorAll('#rule-boxes textarea')];

const onSubmit = (id, act) =>
  byId(id).addEventListener('submit', (event) => {
    event.preventDefault();
    act();
  });

function setOtherOption() {
  const { value: name } = byId('other-name');
  const value = parseValue(byId('format').value, name, byId('other-value').value);
  if (apply((options) => withOption(options, name, value))) byId('other').reset();
}

export function connectControls() {
  byId('format').onchange = ({ target }) => chooseFormat(target.value);
  byId('mode').onchange = ({ target: { value } }) => apply((options) => withOption(options, 'mode', value));
  for (const box of [...boxes, ...ruleBoxes, byId('ddl')]) box.oninput = () => edit(box.name, box.value);
  byId('infer').onclick = inferSchema;
  onSubmit('common', apply);
  onSubmit('editor', apply);
  onSubmit('rule-editor', apply);
  onSubmit('other', setOtherOption);
}

/** Setting a box to the text that it has would still move its caret. */
function setValue(control, value) {
  if (control.value !== value) control.value = value;
}

/** The button that shows an option in force, and takes it back. */
function appliedButton({ name, value, change }) {
  const text = name === 'schema' ? 'schema' : `${name}: ${literal(value)}`;
  const takeBack = button(text, () => apply((options) => withOptions(options, change)));
  return Object.assign(takeBack, { title: `Take back ${text}` });
}

function showOptions({ format, options }, formatBefore) {
  const names = format ? optionNames(format) : [];
  for (const box of boxes) box.closest('label').hidden = !names.includes(box.name);
  const hasControl = (name) =>
    name === 'mode' || isRule(name) || boxes.some((box) => box.name === name && names.includes(name));
  const applied = partsOf(options).filter(({ name }) => !hasControl(name));
  byId('applied').replaceChildren(...applied.map(appliedButton));
  if (format === formatBefore) return;
  const others = names.filter((name) => !hasControl(name)).map((name) => new Option(name));
  byId('other-name').replaceChildren(new Option('Choose…', ''), ...others);
  byId('other').reset();
}

/** The id of the element that shows a mistake in the edits. */
export const placeOfError = (error) => (error instanceof RuleError ? 'rule-error' : 'edit-error');

export function showControls({ request, edits, schemaText, editError }, before) {
  if (request !== before.request) showOptions(request, before.request?.format);
  setValue(byId('format'), request.format ?? '');
  setValue(byId('mode'), request.options.mode);
  for (const box of boxes) setValue(box, edits[box.name] ?? request.options[box.name] ?? '');
  for (const box of ruleBoxes) setValue(box, edits[box.name] ?? ruleText(box.name, request.options[box.name]));
  setValue(byId('ddl'), edits.schema ?? schemaText);
  byId('apply').hidden = !boxes.some((box) => box.name in edits);
  byId('unverified').hidden = !('schema' in edits);
  for (const id of ['edit-error', 'rule-error'])
    byId(id).textContent = editError && id === placeOfError(editError) ? inspector.describe(editError) : '';
}
