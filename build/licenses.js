import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundledFiles } from './emit.js';
import { ROOT } from './files.js';

/** Code that a package has compiled from another project, whose notice the package leaves out. */
const ALSO_HOLDS = {
  '@dweb-browser/zstd-wasm': `It holds Zstandard.\n\n${readFileSync(join(ROOT, 'build/zstandard-license.txt'), 'utf8').trim()}`,
  brotli:
    "It holds a port of Google's Brotli decoder, Copyright 2013 Google Inc., under the terms that are given with apache-arrow as Apache License 2.0.",
};

const MIT = (author) =>
  readFileSync(join(ROOT, 'node_modules/fzstd/LICENSE'), 'utf8').replace(/^Copyright .*/m, `Copyright (c) ${author}`);

function noticeOf(folder) {
  const read = (file) => readFileSync(join(ROOT, folder, file), 'utf8').trim();
  const { name, version, license, author } = JSON.parse(read('package.json'));
  const texts = readdirSync(join(ROOT, folder))
    .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file))
    .map(read);
  if (texts.length === 0 && license !== 'MIT') throw new Error(`${name} is bundled, and has no licence file.`);
  const notices = texts.length > 0 ? texts : [MIT(author).trim()];
  return [`==== ${name} ${version} (${license}) ====`, ...notices, ALSO_HOLDS[name] ?? []].flat().join('\n\n');
}

/** The licences of the packages that have gone into the bundles. */
export function licenses() {
  const folders = new Set([...bundledFiles].map((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)[0]));
  return `The files in dist/ hold code of these packages.\n\n${[...folders].sort().map(noticeOf).join('\n\n\n')}\n`;
}
