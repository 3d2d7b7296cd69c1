// What the packs run with in a program that imports rowforge, on a Node that can require an ES module. That program has the
// apache-arrow that `import` gives, whose classes are not those that `require` gives.
'use strict';

const { readFileSync } = require('node:fs');

let arrow;
let resolveArrow;

/** Takes an ES module's ways to find and to import apache-arrow. */
function useImports(resolve, importArrow) {
  if (resolveArrow) return;
  resolveArrow = resolve;
  // Jest runs modules in a realm of its own, with a `require` of its own, which may not be able to load this one later.
  if (!(readFileSync instanceof Function))
    importArrow().then(
      (loaded) => (arrow = loaded),
      () => {},
    );
}

/** A tool such as tsx hooks `require`, and would make a second copy of the module. Node's own last step passes that by. */
function requireUnhooked(path) {
  const unhooked = new module.constructor(path, module);
  unhooked._compile(readFileSync(path, 'utf8'), path, 'module');
  return unhooked.exports;
}

function requireQuietly(path) {
  const { emitWarning } = process;
  // Node 22.12 and 23.0 to 23.4 warn that this is experimental.
  if (/^v(22\.12|23\.[0-4])\./.test(process.version)) process.emitWarning = () => {};
  try {
    return require.extensions?.['.mjs'] ? requireUnhooked(path) : require(path);
  } finally {
    process.emitWarning = emitWarning;
  }
}

function loadArrow() {
  try {
    return requireQuietly(require('node:url').fileURLToPath(resolveArrow()));
  } catch {
    // Node 20 and 22 refuse while the program's own `import()` of it is under way. The other copy serves for this one
    // Table. From apache-arrow 21.2, `instanceof` accepts it too.
    const other = require('apache-arrow');
    Promise.resolve().then(() => {
      if (arrow === other) arrow = undefined;
    });
    return other;
  }
}

function readWasm(name) {
  try {
    return readFileSync(`${__dirname}/../${name}`);
  } catch {
    // A tool that copies only the JavaScript of a package has left it out. The packs have it too.
    return undefined;
  }
}

module.exports = {
  packs: Object.create(null),
  builtin: require,
  useImports,
  readWasm,
  precompiled: require('./bytecode.js').precompiled,
  arrow: () => (arrow ??= loadArrow()),
};
