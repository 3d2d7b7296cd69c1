// The remedies that concern one field. Each holds the `formats` or the hints that are in force, so that remedies add up.
import { type Advice, literal, mention, type OptionValue, type OptionValues } from '../../advice.js';
import type { FieldOptions } from '../../field-formats.js';
import type { Settings } from '../../options.js';
import { hintText, withHint } from '../../types/hints.js';
import { fieldPath } from '../../types/index.js';
import { Role } from '../../wasm/abi.js';
import type { Lane } from '../lanes/lane.js';
import type { BoundSettings } from '../table-types.js';
import { formatsOf, nodeAt, stepsOf } from './parse.js';

/** A field that advice is about, and the options of the call. */
export interface Subject {
  readonly settings: Settings;
  /** As in a warning. */
  readonly path: string;
  /** What its format says now. */
  readonly options: FieldOptions;
  /** The hints of the call with this field declared, if a hint can declare it. */
  hintsFor?(type: string): readonly [all: string, own: string] | undefined;
}

export function subjectAt(settings: Settings, path: string): Subject {
  return { settings, path, options: nodeAt(formatsOf(settings.formats), stepsOf(path))?.format?.options ?? {} };
}

export function subjectOf(settings: BoundSettings, lane: Lane): Subject {
  const lanes: Lane[] = [];
  for (let inner = lane; inner.parent; inner = inner.parent) lanes.unshift(inner);
  // A hint leads into no map, and does not change a table's column or a schema that is a bare type.
  const mayHint =
    !settings.hasNoOptions &&
    lanes.length > 0 &&
    !lane.binding?.type &&
    !lanes[0].isBare &&
    lanes.every(({ role }) => role !== Role.Entries);
  return {
    settings,
    path: lane.path,
    options: lane.format?.parsed.options ?? {},
    hintsFor(type) {
      const steps = lanes.map(({ role, name }) => (role === Role.Elements ? undefined : name));
      const own = hintText(steps, lane.nullable ? type : `${type} not null`);
      const all =
        mayHint && withHint({ ...settings, schemaHints: settings.callHints ?? settings.schemaHints }, steps, own);
      return all ? [all, own] : undefined;
    },
  };
}

/** "add 'zip string' to schemaHints" */
export function declareAs({ path, hintsFor }: Subject, type: string): Advice {
  const [all, own] = hintsFor?.(type) ?? [];
  if (!all || !own) return mention({ text: `declare the field as ${type}`, option: '', hasVerb: true });
  const label = type === 'string' ? `Keep ${path} as text` : `Read ${path} as ${type}`;
  const remedy = { label, options: { schemaHints: all } };
  return mention({ text: `add ${literal(own)} to schemaHints`, option: 'schemaHints', remedy, hasVerb: true });
}

/** "add { due: 'd/M/yyyy' } to formats". `change` goes over what the field has. `isOther` gives only the part in braces. */
export function formatAs(subject: Subject, change: FieldOptions, label: string, isOther = false): Advice {
  const { settings, path } = subject;
  const steps = stepsOf(path);
  const key = steps.reduce(fieldPath, '');
  const merged = Object.entries({ ...subject.options, ...change }).filter(([, value]) => value !== undefined);
  const isBare = merged.length === 1 && merged[0][0] === 'format';
  const own = { [key]: (isBare ? merged[0][1] : Object.fromEntries(merged)) as OptionValue };
  const isSame = (other: string) => other === steps.join('.') || stepsOf(other).reduce(fieldPath, '') === key;
  const others = Object.entries(settings.formats ?? {}).filter(([other, format]) => format && !isSame(other));
  const remedy = { label, options: { formats: { ...(Object.fromEntries(others) as OptionValues), ...own } } };
  const text = isOther ? literal(own) : `add ${literal(own)} to formats`;
  return mention({ text, option: 'formats', remedy, hasVerb: !isOther });
}

/** The same for one more word that means null, true or false. */
export function addWords(
  subject: Subject,
  name: 'nullValue' | 'trueValue' | 'falseValue',
  words: readonly string[],
  isOther = false,
): Advice {
  const all = [...new Set([subject.options[name] ?? [], words].flat())];
  const label = `Read ${words.map(literal).join(' and ')} in ${subject.path} as ${name.replace('Value', '')}`;
  return formatAs(subject, { [name]: all.length === 1 ? all[0] : all }, label, isOther);
}
