import type { Shape } from './shape.js';
import { checkDistinct } from './values.js';

/** Writes `count` records into `out` from index `at`, taking field `j` of record `i` from `columns[j][i]`. */
type Loop = (columns: readonly ArrayLike<unknown>[], count: number, out: unknown[], at: number) => void;

/** Compiling a loop takes about as long as making this many fields without one. */
const WORTH_COMPILING = 4096;
/** Engines do not optimise a function for more fields than about this. */
const WIDEST_COMPILED = 1000;

interface Assembler {
  loop: Loop;
  fieldsMade: number;
}

const assemblers = { row: new WeakMap<Shape, Assembler>(), object: new WeakMap<Shape, Assembler>() };
let mayCompile = true;

/** Turns columns of values into Rows or plain objects. A shape that is used enough gets a loop of its own. */
export function assemble(shape: Shape, form: 'row' | 'object', ...[columns, count, out, at]: Parameters<Loop>): void {
  let assembler = assemblers[form].get(shape);
  if (!assembler) {
    if (form === 'object') checkDistinct(shape.names);
    assembler = { loop: genericLoop(shape, form), fieldsMade: 0 };
    assemblers[form].set(shape, assembler);
  }
  if (mayCompile && assembler.fieldsMade < WORTH_COMPILING && columns.length <= WIDEST_COMPILED) {
    assembler.fieldsMade += count * columns.length;
    try {
      if (assembler.fieldsMade >= WORTH_COMPILING) assembler.loop = compiledLoop(shape, form);
    } catch {
      // Workers and a strict Content-Security-Policy forbid it.
      mayCompile = false;
    }
  }
  assembler.loop(columns, count, out, at);
}

function genericLoop({ Blank, keys, names }: Shape, form: 'row' | 'object'): Loop {
  // A copy of the template has every field already, so no store changes its layout or meets the __proto__ accessor.
  const template = form === 'object' && Object.fromEntries(names.map((name) => [name, null]));
  const targets = template ? names : keys;
  return (columns, count, out, at) => {
    for (let i = 0; i < count; i++) {
      const record: Record<string | symbol, unknown> = template ? { ...template } : new Blank();
      for (let j = 0; j < targets.length; j++) record[targets[j]] = columns[j][i];
      out[at + i] = record;
    }
  };
}

/** Names enter the code only as JSON string literals. */
function compiledLoop({ keys, names, prototype }: Shape, form: 'row' | 'object'): Loop {
  const list = (part: (j: number) => string): string => names.map((_, j) => part(j)).join();
  const literal = (j: number): string => JSON.stringify(names[j]);
  const record =
    form === 'row'
      ? `new Row(${list((j) => `c${j}[i]`)})`
      : `{${list((j) => `${names[j] === '__proto__' ? `[${literal(j)}]` : literal(j)}:c${j}[i]`)}}`;
  const source = `'use strict';
function Row(${list((j) => `v${j}`)}){${list((j) => `this[${keys[j] === names[j] ? literal(j) : `keys[${j}]`}]=v${j}`)}}
Row.prototype=prototype;
return([${list((j) => `c${j}`)}],count,out,at)=>{for(let i=0;i<count;i++)out[at+i]=${record}}`;
  return new Function('keys', 'prototype', source)(keys, prototype);
}
