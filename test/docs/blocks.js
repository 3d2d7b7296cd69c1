import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { filesUnder, ROOT } from '../../build/files.js';

const LANGUAGES = { ts: 'ts', typescript: 'ts', js: 'js', javascript: 'js', mjs: 'js', cjs: 'cjs' };
const FENCE = /^( *)(`{3,})(.*)\n([\s\S]*?)^ *\2 *$/gm;

/**
 * The code examples of a Markdown page. A word after the language names the suite that runs the example, and a block
 * fenced as `text output` straight after it is what it must print.
 */
export function examplesIn(markdown, page) {
  const blocks = Array.from(markdown.matchAll(FENCE), (match) => ({
    words: match[3].trim().split(/\s+/),
    code: match[4].replace(new RegExp(`^${match[1]}`, 'gm'), ''),
    line: markdown.slice(0, match.index).split('\n').length,
  }));
  return blocks.flatMap(({ words: [language, suite = 'docs'], code, line }, at) => {
    if (!Object.hasOwn(LANGUAGES, language)) return [];
    const output = blocks[at + 1]?.words.join(' ') === 'text output' ? blocks[at + 1].code : undefined;
    return { page, line, extension: LANGUAGES[language], suite, code, output };
  });
}

/** Every example of the README and docs/. */
export const allExamples = () =>
  [...filesUnder(join(ROOT, 'README.md')), ...filesUnder(join(ROOT, 'docs'))]
    .filter((file) => file.endsWith('.md'))
    .flatMap((file) => examplesIn(readFileSync(file, 'utf8'), relative(ROOT, file)));
