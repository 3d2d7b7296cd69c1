// dist/cjs, which is what Node runs, and the ES modules in dist/ through which it imports that.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { deflatedZstd, kernelsInBase64 } from './binaries.js';
import { DIST } from './dist.js';
import { emit } from './emit.js';
import { ENTRIES, PEERS, PROGRAMS } from './entries.js';
import { filesUnder, ROOT } from './files.js';
import { link, packExports } from './link.js';
import { packOf } from './packs.js';

/** In packs every name loads on first use, so `import()` need only give the module's names. */
const importsAsNames = {
  name: 'imports-as-names',
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const paths = [];
      const code = readFileSync(path, 'utf8')
        .replace(/^#!.*/, '')
        .replace(/(?<!typeof )\bimport\(('[^']+')\)/g, (_, from) => `(async () => lazy${paths.push(from)})()`);
      const imports = paths.map((from, index) => `import * as lazy${index + 1} from ${from};\n`);
      return { contents: code + imports.join(''), loader: 'ts' };
    });
  },
};

/** Packs run only when they are used, so none may be dropped for want of a use, as `sideEffects` would allow. */
const keptPrograms = {
  name: 'kept-programs',
  setup(build) {
    build.onResolve({ filter: /^program:/ }, ({ path }) => ({ path: join(ROOT, path.slice(8)), sideEffects: true }));
  },
};

/** The whole library as one file, and the name there of each entry's exports. */
async function wholeBundle() {
  const entries = Object.entries(ENTRIES);
  const contents = [
    ...Object.values(PROGRAMS).map((file) => `import 'program:${file}';`),
    ...entries.map(([, { file }], index) => `export * as entry${index} from './${file}';`),
  ].join('\n');
  const [[, text]] = await emit('cjs', {
    stdin: { contents, resolveDir: ROOT },
    // The builds of libraries for the browser need nothing of Node's, so cjs/index.js can be bundled for either.
    platform: 'browser',
    external: ['node:*', ...PEERS],
    plugins: [kernelsInBase64('__host'), deflatedZstd, importsAsNames, keptPrograms],
  });
  const end = text.lastIndexOf('export {');
  const nameOf = (index) => new RegExp(`(\\w+) as entry${index}\\b`).exec(text.slice(end))[1];
  return { code: text.slice(0, end), names: new Map(entries.map(([entry], index) => [entry, nameOf(index)])) };
}

/** Whether a name may be that of a top-level `let`. esbuild adds a number to a name that is taken. */
function changingNames() {
  const names = filesUnder(join(ROOT, 'ts')).flatMap(
    (path) => readFileSync(path, 'utf8').match(/(?<=^(?:export )?let )\w+/gm) ?? [],
  );
  const pattern = new RegExp(`^(${names.join('|')})\\d*$`);
  return (name) => pattern.test(name);
}

/**
 * Loads every pack but those of the programs, and gives their exports by name. Two packs that need each other in order to
 * load would never finish, and this finds that out before a user does.
 */
function loadAll(packs) {
  const host = { packs: {}, builtin: require };
  const loaded = new Map();
  function load(name) {
    if (loaded.has(name)) return loaded.get(name) ?? fail();
    loaded.set(name, undefined);
    const module = {};
    new Function('module', 'require', '__filename', packs.get(name))(module, require, join(DIST, 'cjs', name));
    loaded.set(name, module.exports(host));
    return loaded.get(name);
  }
  const chain = [];
  function require(path) {
    const name = /^\.\/(\w+)\.pack\.js$/.exec(path)?.[1];
    if (!name) return createRequire(import.meta.url)(path);
    const get = (_, word) => {
      chain.push(`${word} from ${name}`);
      const value = load(name)[word];
      chain.pop();
      return value;
    };
    return () => new Proxy({}, { get });
  }
  function fail() {
    throw new Error(`Packs need each other as they load: ${chain.join(', then ')}. Move a file in build/packs.js.`);
  }
  const programs = Object.values(PROGRAMS).map((file) => packOf(file));
  for (const name of packs.keys()) if (!programs.includes(name)) load(name);
  return loaded;
}

/** Expressions that run the packs of `files` in turn. `folder` is where they find dist/cjs. */
const running = (files, folder = './') =>
  files.map((file) => packExports(packOf(file)).replace("'./", `'${folder}`)).join(',\n  ');

const PRECOMPILED = "__host.precompiled ??= require('./bytecode.js').precompiled;\n";

/** Gives a host the bytecode, and each of Node's modules that `code` uses, by a `require` that bundlers can read. */
function withBuiltins(code) {
  const names = new Set(['node:url', ...code.match(/(?<=from ")node:[\w/]+/g)]);
  const loaders = [...names].map((name) => `  '${name}': () => require('${name}'),\n`);
  return `const builtins = {\n${loaders.join('')}};\n__host.builtin = (name) => builtins[name]();\n${PRECOMPILED}`;
}

const requiredEntry = (setUp, exports, names) => `'use strict';
const __host = require('./required.js');
${setUp}const entry = ${exports};
Object.defineProperty(exports, '__esModule', { value: true });
${names.map((name) => `exports.${name} = entry.${name};`).join('\n')}
`;

const importedEntry = (entry, exports, names) => `import { createRequire } from 'node:module';

function fromPacks() {
  const require = createRequire(import.meta.url);
  const __host = require('./cjs/imported.js');
  __host.useImports(() => import.meta.resolve('apache-arrow'), () => import('apache-arrow'));
  return ${exports};
}

function load() {
  try {
    return fromPacks();
  } catch (error) {
    // Bun's bundler resolves packages just as Node does, and leaves the packs behind. It does follow this.
    if (error.code === 'MODULE_NOT_FOUND' && typeof require === 'function') return require('./esm/${entry}.js');
    throw error;
  }
}

export const { ${names.join(', ')} } = load();
`;

/**
 * For a tool that does not know the condition `module-sync`. If it copies the files that a program needs, as Vercel's
 * does, the Node that runs them may know it.
 */
const tracedEntry = (entry) => `import { createRequire } from 'node:module';

export * from './${entry}.js';

// This is never called. It shows such a tool the files that Node will ask for.
function _traced() {
  const require = createRequire(import.meta.url);
  require('../${entry}.js');
}
`;

const command = () => `#!/usr/bin/env node
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const __host = require('./cjs/imported.js');
${running([PROGRAMS.cli], './cjs/')};
`;

const thread = () => `'use strict';
const __host = require('./imported.js');
${running([PROGRAMS['scan-worker']])};
`;

/** Every file, as `[path, contents]`. */
export async function commonJs() {
  const { code, names } = await wholeBundle();
  const packs = await link(code, { packOf, entryNames: names.values(), changes: changingNames() });
  const loaded = loadAll(packs);
  const files = [...packs].map(([name, text]) => [`cjs/${name}.pack.js`, text]);
  for (const [entry, { file, setsUpNode }] of Object.entries(ENTRIES)) {
    const exported = Object.keys(loaded.get(packOf(file))[names.get(entry)]);
    const run = [...new Set(setsUpNode ? [ENTRIES.node.file, file] : [file])];
    const exportsIn = (folder) => `(${running(run, folder)}).${names.get(entry)}`;
    files.push([`cjs/${entry}.js`, requiredEntry(setsUpNode ? withBuiltins(code) : '', exportsIn('./'), exported)]);
    if (!setsUpNode) continue;
    files.push(
      [`${entry}.js`, importedEntry(entry, exportsIn('./cjs/'), exported)],
      [`esm/${entry}.traced.js`, tracedEntry(entry)],
    );
  }
  for (const host of ['imported', 'required', 'bytecode']) {
    files.push([`cjs/${host}.js`, readFileSync(join(ROOT, `build/hosts/${host}.cjs`), 'utf8')]);
  }
  files.push(['cli.js', command()], ['cjs/scan-worker.js', thread()], ['cjs/package.json', '{ "type": "commonjs" }\n']);
  return files.map(([path, text]) => [join(DIST, path), text]);
}
