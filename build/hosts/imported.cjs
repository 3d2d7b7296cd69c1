// What the packs run with in a program that imports rowforge, on a Node that can require an ES module.
'use strict';

let arrow;

/** The apache-arrow that `import` gives, whose classes are not those that `require` gives. */
function loadArrow() {
  try {
    return require('../esm/arrow.js');
  } catch {
    // Node refuses while the program's own `import()` of it is under way. The other copy serves for this one Table.
    queueMicrotask(() => (arrow = undefined));
    return require('apache-arrow');
  }
}

function readWasm(name) {
  try {
    return require('node:fs').readFileSync(`${__dirname}/../${name}`);
  } catch {
    // A tool that copies only the JavaScript of a package has left it out. The packs have it too.
    return undefined;
  }
}

module.exports = { packs: Object.create(null), readWasm, arrow: () => (arrow ??= loadArrow()) };
