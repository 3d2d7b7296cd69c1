import { rowNames, rowValues } from '../../row/index.js';
import { classify } from './classify.js';
import { CYCLE, lengthOf, TOO_DEEP, Unfit } from './unfit.js';

export function base64(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}

/**
 * A value as JSON, for a field whose kinds conflict. `JSON.stringify` would empty a Map, turn NaN into null and leave
 * a function out. `around` holds the objects that the value is in, and `levels` is how deeply it may nest.
 */
export function jsonText(value: unknown, around: unknown[], levels: number): string {
  if (value === null || value === undefined) return 'null';
  if (typeof value === 'function' || typeof value === 'symbol') throw new Unfit(`a ${typeof value} is not a value.`);
  if (typeof value !== 'object') {
    const quoted = typeof value === 'string' || (typeof value === 'number' && !Number.isFinite(value));
    return quoted ? JSON.stringify(String(value)) : String(value);
  }
  const meaning = classify(value);
  if (meaning.form === 'date') return `"${new Date(meaning.millis).toISOString()}"`;
  if (meaning.form === 'time') return `"${meaning.text}"`;
  if (meaning.form === 'bytes') return `"${base64(meaning.bytes)}"`;
  if (around.includes(value)) throw CYCLE;
  if (levels <= 0) throw TOO_DEEP;

  const inner = (item: unknown): string => jsonText(item, [...around, value], levels - 1);
  if (meaning.form === 'proxy') return inner(meaning.value);
  if (meaning.form === 'list') {
    const { items } = meaning;
    return `[${Array.from({ length: lengthOf(items.length) }, (_, at) => inner(items[at])).join()}]`;
  }
  const names = rowNames(value);
  let entries: [unknown, unknown][];
  if (names) entries = rowValues(value).map((item, at) => [names[at], item]);
  else if (meaning.form === 'map') entries = [...(value as Map<unknown, unknown>)];
  else entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const keyText = (text: string): string => (text[0] === '"' ? text : JSON.stringify(text));
  return `{${entries.map(([key, item]) => `${keyText(inner(key))}:${inner(item)}`).join()}}`;
}
