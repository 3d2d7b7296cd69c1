import { execFileSync } from 'node:child_process';
import { env, installPython } from './python.js';

/** Runs a Python script with JSON on its standard input, and parses the JSON that it prints. */
export function runPython(script, input) {
  const options = { env, input: JSON.stringify(input), encoding: 'utf8', maxBuffer: 2 ** 28 };
  return JSON.parse(execFileSync(installPython(), ['-c', script], options));
}

export const base64 = (bytes) => Buffer.from(bytes).toString('base64');

/** Each type, the Arrow type that it must be, and values with the text that Python's `str` gives for them. */
export const SAMPLES = [
  ['void', 'null', [null, 'None']],
  ['boolean', 'bool', [true, 'True'], [false, 'False']],
  ['tinyint', 'int8', [-128, '-128'], [127, '127']],
  ['smallint', 'int16', [-32_768, '-32768'], [7, '7']],
  ['int', 'int32', [2 ** 31 - 1, '2147483647'], [-1, '-1']],
  ['bigint', 'int64', [2n ** 63n - 1n, '9223372036854775807'], [-5, '-5']],
  ['float', 'float', [0.5, '0.5'], [Infinity, 'inf']],
  ['double', 'double', [0.1, '0.1'], [-0, '-0.0'], [5e-324, '5e-324']],
  ['decimal(38,2)', 'decimal128(38, 2)', ['-0.01', '-0.01'], [`${'9'.repeat(36)}.99`, `${'9'.repeat(36)}.99`]],
  ['string', 'string', ['', ''], ['é東😀', 'é東😀'], ['\ud800', '\ufffd']],
  ['binary', 'binary', [Uint8Array.of(0, 255), "b'\\x00\\xff'"], [Uint8Array.of(), "b''"]],
  ['date', 'date32[day]', ['2024-02-29', '2024-02-29'], ['1955-11-05', '1955-11-05']],
  ['timestamp', 'timestamp[us, tz=UTC]', ['1969-12-31T23:59:59.999999Z', '1969-12-31 23:59:59.999999+00:00']],
  ['timestamp_ntz', 'timestamp[us]', ['2024-03-31T02:30:00.000001', '2024-03-31 02:30:00.000001']],
  ['interval day to second', 'duration[us]', ['P1DT0.000001S', '1 day, 0:00:00.000001']],
  ['array<string>', 'list<element: string>', [['a', null], "['a', None]"], [[], '[]']],
  ['array<void>', 'list<element: null>', [[null], '[None]']],
  ['map<string,int>', 'map<string, int32>', [{ a: 1, b: null }, "[('a', 1), ('b', None)]"], [{}, '[]']],
  ['struct<>', 'struct<>', [{}, '{}']],
  [
    'struct<id: int not null, flags: array<struct<on: boolean>>>',
    'struct<id: int32 not null, flags: list<element: struct<on: bool>>>',
    [{ id: 1, flags: [{ on: true }, null] }, "{'id': 1, 'flags': [{'on': True}, None]}"],
    [{ id: 2 }, "{'id': 2, 'flags': None}"],
  ],
].map(([type, arrowType, ...pairs]) => ({ type, arrowType, pairs: [...pairs, [null, 'None']] }));
