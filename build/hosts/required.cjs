// What the packs run with in a program that requires rowforge.
'use strict';

// Jest's jsdom environment hides TextDecoder and TextEncoder, which apache-arrow needs, and so do we. This puts Node's
// back. A `require` of a Node module would stop bundlers for the browser.
for (const name of ['TextDecoder', 'TextEncoder']) {
  globalThis[name] ??= globalThis.process?.getBuiltinModule?.('node:util')[name];
}

let arrow;

module.exports = { packs: Object.create(null), arrow: () => (arrow ??= require('apache-arrow')) };
