import { rowOf } from '../../columns/atomic-types.js';
import { shortestFloat } from '../../columns/display.js';
import { RowforgeError } from '../../errors.js';
import { preview } from '../../printable.js';
import type { AnyType, StructType } from '../../types/index.js';
import { base64 } from './print-engine.js';

/** Writes a value, read in the style of `textChunks`, as text. */
export type Formatter = (value: never) => string;

/** A whole double gets a fraction, so that it is inferred as a double again. */
function doubleText(value: number): string {
  if (!Number.isInteger(value) || Math.abs(value) >= 1e21) return `${value}`;
  return Object.is(value, -0) ? '-0.0' : `${value}.0`;
}

/** As few digits as give the same float back: 0.1, and not the 0.10000000149011612 that it widens to. */
function floatText(value: number): string {
  return doubleText(value && shortestFloat(value, 6));
}

/** The exact text of a value that is not null, without quotes. A nested value is JSON. */
export function plainFormatter(type: AnyType): Formatter {
  switch (type.kind) {
    case 'double':
      return doubleText;
    case 'float':
      return floatText;
    case 'binary':
      return base64;
    case 'array':
    case 'map':
    case 'struct':
      return jsonFormatter(type);
    default:
      return String;
  }
}

/** The JSON of any value. */
export function jsonFormatter(type: AnyType): Formatter {
  const format = presentJson(type);
  return (value) => (value === null ? 'null' : format(value));
}

function presentJson(type: AnyType): Formatter {
  switch (type.kind) {
    case 'string':
      return JSON.stringify;
    case 'array': {
      const element = jsonFormatter(type.elementType);
      return (elements: never[]) => `[${elements.map(element).join()}]`;
    }
    case 'map': {
      const key = plainFormatter(type.keyType);
      const item = jsonFormatter(type.valueType);
      return (entries: never[][]) => `{${entries.map(([k, v]) => `${JSON.stringify(key(k))}:${item(v)}`).join()}}`;
    }
    case 'struct':
      return objectFormatter(type);
  }
  const plain = plainFormatter(type);
  // JSON has no number for NaN or Infinity. Spark, too, writes them as strings and reads them back.
  if (/double|float/.test(type.kind)) return (value) => (Number.isFinite(value) ? plain(value) : `"${value}"`);
  return rowOf(type).json === 'string' ? (value) => `"${plain(value)}"` : plain;
}

function objectFormatter({ fields }: StructType): Formatter {
  const seen = new Set<string>();
  const keys = fields.map(({ name }, index) => {
    if (seen.has(name)) {
      const reason = `two fields are named ${preview(name)}, and a reader of JSON would keep only one.`;
      throw new RowforgeError('COLUMN_ALREADY_EXISTS', reason, { advice: 'Rename one of them.' });
    }
    seen.add(name);
    return `${index > 0 ? ',' : ''}${JSON.stringify(name)}:`;
  });
  const formatters = fields.map(({ dataType }) => jsonFormatter(dataType));
  return (values: never[]) => {
    let text = '{';
    for (let index = 0; index < keys.length; index++) text += keys[index] + formatters[index](values[index]);
    return `${text}}`;
  };
}
