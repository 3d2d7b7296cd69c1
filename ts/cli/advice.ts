import { literal, type Mention, type OptionValue } from '../advice.js';
import { shortened } from '../printable.js';
import { FLAGS } from './flags.js';

/** Words a mention of an option for the command line. One that has no flag keeps the library's words. */
export function asFlag(mentioned: Mention): string {
  const flag = mentioned.isValueAlone ? undefined : flagWithValue(mentioned);
  if (!flag) return mentioned.text;
  return mentioned.hasVerb ? `use ${flag}` : flag;
}

function flagWithValue({ option, value, of }: Mention): string | undefined {
  if (option === 'format' && of === 'reader') return `--from ${value}`;
  const names = Object.keys(FLAGS).filter((name) => {
    const { read, write } = FLAGS[name];
    return (of === 'writer' ? write : (read ?? write)) === option;
  });
  // A switch that sets `false` starts with `no-`.
  const name = names.find((one) => one.startsWith('no-') === (value === false)) ?? (value === undefined && names[0]);
  if (!name) return undefined;
  if (value === undefined || !FLAGS[name].value) return `--${name}`;
  // The flags for marks read escapes as code does. The others take their text as it is.
  const written = FLAGS[name].value === 'CHAR' ? literal : shellWord;
  return [value]
    .flat()
    .map((one) => `--${name} ${written(one)}`)
    .join(' ');
}

function shellWord(value: OptionValue): string {
  if (typeof value !== 'string') return String(value);
  const text = shortened(value);
  return text.includes("'") ? `"${text.replace(/["$`\\]/g, '\\$&')}"` : `'${text}'`;
}
