// Loads a pack with the bytecode that V8 made of it when the package was built. That is of use only to the same release
// of Node on the same kind of machine, and V8 refuses it under other flags. Every other program compiles the pack as usual.
'use strict';

const { readdirSync, readFileSync } = require('node:fs');

const FOLDER = `${__dirname}/bytecode/${process.version}-${process.platform}-${process.arch}`;

let files;

function listFiles() {
  // Jest runs modules in a realm of its own, and a script would run outside it.
  if (!(readFileSync instanceof Function)) return [];
  try {
    return readdirSync(FOLDER);
  } catch {
    return [];
  }
}

/** A pack's script, and the function that its file exports. */
function compile(name, cachedData) {
  const filename = `${__dirname}/${name}.pack.js`;
  const source = `(function(module,require,__filename){${readFileSync(filename, 'utf8')}})`;
  const script = new (require('node:vm').Script)(source, { filename, cachedData });
  const module = {};
  script.runInThisContext()(module, require, filename);
  return { script, pack: module.exports };
}

/** What `require` would give for a pack, or undefined if there is no bytecode for it. */
function precompiled(name) {
  files ??= listFiles();
  try {
    return files.includes(name) ? compile(name, readFileSync(`${FOLDER}/${name}`)).pack : undefined;
  } catch {
    // The package is being replaced.
    return undefined;
  }
}

module.exports = { FOLDER, compile, precompiled };
