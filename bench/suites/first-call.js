// The first call in a new process, on ten rows, with WASM compilation included.
import { execFileSync } from 'node:child_process';
import { loadWorkload } from '../datasets.js';
import { isChosen, summarize } from '../method/race.js';

const BY_COLUMN = 'Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.map((row) => row[key])]))';

const LIBRARIES = [
  { name: 'rowforge', role: 'ours', from: '../dist/node.js', call: 'createDataFrame(rows).count()' },
  { name: 'flechette', role: 'peer', from: '@uwdata/flechette', call: `tableFromArrays(${BY_COLUMN}).numRows` },
  { name: 'arquero', role: 'peer', from: 'arquero', call: 'from(rows).toArrow().numRows' },
  { name: 'apache-arrow', role: 'peer', from: 'apache-arrow', call: 'tableFromJSON(rows).numRows' },
];

function runOnce({ from, call }, rows) {
  const program = `
    const rows = ${JSON.stringify(rows)};
    const start = performance.now();
    const library = await import('${from}');
    const loaded = performance.now();
    const count = library.${call};
    const end = performance.now();
    if (count !== rows.length) throw new Error('Wrong number of rows.');
    console.log(JSON.stringify({ call: end - loaded, 'import and call': end - start }));`;
  const cwd = new URL('..', import.meta.url);
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', program], { cwd }));
}

export function firstCall(span, { only, quick }) {
  const rows = loadWorkload('tiny').objects();
  const libraries = LIBRARIES.filter((library) => isChosen(library, only));
  const rounds = Array.from({ length: quick ? 3 : 9 }, () => libraries.map((library) => runOnce(library, rows)));
  const times = (at) => rounds.map((round) => round[at][span]);
  return { entries: libraries.map(({ name, role }, at) => ({ name, role, ...summarize(times(at)) })) };
}
