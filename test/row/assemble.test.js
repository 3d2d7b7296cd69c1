import { afterEach, describe, expect, test, vi } from 'vitest';

const NAMES = [
  '__proto__',
  'constructor',
  '',
  '0',
  'get',
  'toString',
  '"];throw 1;//',
  "'\\",
  '\u2028\n',
  '\ud800',
  'i',
];

afterEach(() => vi.unstubAllGlobals());

describe.each([
  { loop: 'generic', rows: 3, forbidden: false, compilations: 0 },
  { loop: 'generated', rows: 2000, forbidden: false, compilations: 2 },
  { loop: 'generic, where code generation is forbidden,', rows: 2000, forbidden: true, compilations: 1 },
])('the $loop loop', ({ rows, forbidden, compilations }) => {
  test('makes Rows and objects in which every name is data', async () => {
    vi.resetModules();
    const { assemble, Row, shapeOf } = await import('../../ts/row/index.js');
    let compiled = 0;
    const construct = (target, source) => {
      compiled++;
      if (forbidden) throw new EvalError('Code generation from strings disallowed for this context');
      return new target(...source);
    };
    vi.stubGlobal('Function', new Proxy(Function, { construct }));
    const columns = NAMES.map((_, field) => Array.from({ length: rows }, (_, row) => ({ field, row })));
    const out = [];
    assemble(shapeOf(NAMES), 'row', columns, rows, out, 0);
    assemble(shapeOf(NAMES), 'object', columns, rows, out, rows);
    vi.unstubAllGlobals();

    const last = columns.map((column) => column.at(-1));
    const [row, object] = [out[rows - 1], out[2 * rows - 1]];
    expect(compiled).toBe(compilations);
    expect(row).toBeInstanceOf(Row);
    expect([...row]).toEqual(last);
    expect(NAMES.map((name) => row.get(name))).toEqual(last);
    expect(Object.getPrototypeOf(object)).toBe(Object.prototype);
    expect(NAMES.map((name) => Object.getOwnPropertyDescriptor(object, name).value)).toEqual(last);
  });
});
