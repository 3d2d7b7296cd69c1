import { readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { filesUnder, ROOT } from '../build/files.js';

/** From the bottom up. A file may import from its own part of ts/, and from parts in the layers below. */
const LAYERS = [
  ['basics'],
  ['types'],
  ['row'],
  ['columns'],
  ['wasm'],
  ['ingest'],
  ['arrow'],
  ['io'],
  ['frame'],
  ['session'],
  ['index.ts'],
  ['node.ts', 'workerd.ts'],
  ['cli', 'connect', 'postgres'],
];
const MAY_USE_NODE = /^(io\/node\/|cli\/|connect\/|node\.ts$)/;

const SOURCE = join(ROOT, 'ts');
const IMPORT = /^(?:import|export)( type)?\b(?:[^;'=]*? from)? '([^']+)';|\bimport\('([^']+)'\)/gm;

const imports = filesUnder(SOURCE)
  .filter((path) => path.endsWith('.ts'))
  .flatMap((path) =>
    Array.from(readFileSync(path, 'utf8').matchAll(IMPORT), ([, typeOnly, eager, lazy]) => {
      const specifier = eager ?? lazy;
      const inSource = (file) => relative(SOURCE, file).replaceAll('\\', '/');
      const isOurs = specifier.startsWith('.') && specifier.endsWith('.js');
      const to = isOurs ? inSource(join(dirname(path), specifier.replace(/\.js$/, '.ts'))) : specifier;
      return { from: inSource(path), to, isOurs, isLazy: !eager, typeOnly };
    }),
  );

const layerOf = (part) => LAYERS.findIndex((layer) => layer.includes(part));
const partOf = (file) => (file.includes('/') ? file.split('/')[0] : layerOf(file) < 0 ? 'basics' : file);
const spell = ({ from, to }) => `${from} → ${to}`;

/** The imports that run when `entry` is loaded, and with `lazily` also those that run later. */
function reachedFrom(entry, lazily) {
  const files = new Set([entry]);
  const reached = [];
  for (const file of files) {
    for (const edge of imports) {
      if (edge.from !== file || edge.typeOnly || (edge.isLazy && !lazily)) continue;
      reached.push(edge);
      if (edge.isOurs) files.add(edge.to);
    }
  }
  return reached;
}

test('every folder of ts/ has its place among the layers', () => {
  const parts = new Set(imports.map(({ from }) => partOf(from)));
  expect([...parts].sort()).toEqual(LAYERS.flat().sort());
});

test('imports point only down the layers', () => {
  const pointsUp = ({ from, to }) => partOf(from) !== partOf(to) && layerOf(partOf(to)) >= layerOf(partOf(from));
  // The kernels' sources are imported for the constants that both languages share.
  const ours = imports.filter(({ isOurs, to }) => isOurs && !to.startsWith('../'));
  expect(ours.filter(pointsUp).map(spell)).toEqual([]);
});

test('only the folders made for Node import its modules', () => {
  const usesNode = ({ to }) => to.startsWith('node:') || to.startsWith('io/node/');
  expect(imports.filter((edge) => usesNode(edge) && !MAY_USE_NODE.test(edge.from)).map(spell)).toEqual([]);
});

test.each(['index.ts', 'workerd.ts', 'postgres/index.ts'])('no node: import can be reached from %s', (entry) => {
  const reached = reachedFrom(entry, true);
  expect(reached.map(({ to }) => to)).toContain('errors.ts');
  expect(reached.filter(({ to }) => to.startsWith('node:')).map(spell)).toEqual([]);
});

test('Parquet is loaded on first use, and Connect and the command line not at all', () => {
  const loads = (pattern, lazily) => reachedFrom('node.ts', lazily).filter(({ to }) => pattern.test(to));
  expect(loads(/^hyparquet/, true)).not.toEqual([]);
  expect(loads(/^(hyparquet|fzstd)/, false).map(spell)).toEqual([]);
  expect(loads(/^(connect|cli|postgres|@grpc|@bufbuild)\//, true).map(spell)).toEqual([]);
});
