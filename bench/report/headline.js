// The top of the report. Each function takes what results.json holds: `{ runtime, suites, otherNodes }`.
import { geometricMean, headlineOf, othersOf } from './comparisons.js';
import { duration, faultOf, isRight, markdownTable, multiple } from './tables.js';

/** The results of each Node, under a name such as `Node 20`. */
const byNode = ({ runtime, suites, otherNodes }) =>
  Object.entries({ [runtime]: suites, ...otherNodes }).map(([name, results]) => [name.split('.')[0], results]);

const titleOf = ({ title, isCold }) => (isCold ? `Cold: ${title[0].toLowerCase()}${title.slice(1)}` : title);
const isMeasured = ({ list }) => list.length > 0;

function ratioCells({ list }) {
  if (list.length === 0) return ['not measured', ''];
  return [`**${multiple(geometricMean(list))}**`, list.length > 1 ? `${multiple(list[0].ratio)} ${list[0].name}` : ''];
}

/** A row for each comparison of the headline, with the mean and the worst file on each Node. */
export function summaryTable(results, isShown = () => true) {
  const nodes = byNode(results).map(([name, suites]) => [name, headlineOf(suites)]);
  const rows = nodes[0][1].flatMap((row, at) => {
    const cells = nodes.flatMap(([, comparisons]) => ratioCells(comparisons[at]));
    return isShown(row) ? [[titleOf(row), row.against, String(row.list.length || ''), ...cells]] : [];
  });
  return markdownTable(['Work', 'Against', 'Files', ...nodes.flatMap(([name]) => [name, 'Worst file'])], rows, 2);
}

export function othersTable({ suites }) {
  const rows = othersOf(suites)
    .filter(isMeasured)
    .map((row) => [titleOf(row), row.against, String(row.list.length), ...ratioCells(row)]);
  return rows.length > 0 ? markdownTable(['Work', 'Against', 'Files', 'Mean', 'Worst file'], rows, 2) : undefined;
}

/** Each contender that failed, was wrong or was missing in a suite of the summary, and each workload that did not run. */
export function absentList(results) {
  const lines = new Map();
  const note = (suite, who, workload, cause) => {
    const key = `\`${suite}\`: ${who}`;
    if (!lines.has(key)) lines.set(key, { workloads: new Set(), causes: new Set() });
    lines.get(key).workloads.add(workload);
    lines.get(key).causes.add(cause);
  };
  for (const [, suites] of byNode(results)) {
    for (const suite of new Set(headlineOf(suites).map((row) => row.suite))) {
      for (const { workload, leftOut, entries = [] } of suites[suite] ?? []) {
        if (leftOut) note(suite, 'nothing was measured', workload, leftOut);
        for (const entry of entries.filter((candidate) => !isRight(candidate))) {
          note(suite, `${entry.name} ${faultOf(entry).what}`, workload, faultOf(entry).cause);
        }
      }
    }
  }
  const line = ([key, { workloads, causes }]) =>
    `- ${key} on ${[...workloads].join(', ')}${causes.size > 1 ? ', the first with:' : ':'} ${[...causes][0]}`;
  return lines.size > 0 ? [...lines].map(line).join('\n') : 'Every peer ran, and gave right values.';
}

/** Each comparison in which something else is faster on some file, with its worst file. */
export function lossesList(results) {
  const nodes = byNode(results);
  const lossesOf = (node, comparisons) =>
    comparisons
      .filter(({ list }) => list[0]?.ratio < 1)
      .map((row) => {
        const [{ name, peer, ratio }] = row.list;
        const lost = `${row.list.filter((file) => file.ratio < 1).length} of ${row.list.length}`;
        return [titleOf(row), row.against, node, name, peer.name, duration(peer.ms), duration(peer.ms / ratio), lost];
      });
  const rows = [
    ...nodes.flatMap(([node, suites]) => lossesOf(node, headlineOf(suites))),
    ...lossesOf(nodes[0][0], othersOf(results.suites)),
  ];
  if (rows.length === 0) return 'Nothing else was faster on any file.';
  return markdownTable(['Work', 'Against', 'On', 'Worst file', 'Faster', 'Its time', 'Ours', 'Files lost'], rows, 5);
}

const inWords = (items) => new Intl.ListFormat('en').format(items);

/** The README's sentences: each row of the summary on the first Node, as a win or as a loss, and every cold loss. */
export function claim(results) {
  const [[node, suites]] = byNode(results);
  const coldLosses = othersOf(suites).filter(({ isCold, list }) => isCold && geometricMean(list) < 1);
  const rows = [...headlineOf(suites), ...coldLosses]
    .filter(isMeasured)
    .map((row) => ({ ...row, mean: geometricMean(row.list), work: row.title[0].toLowerCase() + row.title.slice(1) }));
  /** Rows of the same work share its name. */
  const phrases = (some) =>
    [...new Set(some.map(({ work }) => work))].map((work) => {
      const figures = some.filter((row) => row.work === work).map((row) => `${multiple(row.mean)} ${row.against}`);
      return `${work} (${figures.join(', ')})`;
    });
  const item = (lead, some) => (some.length > 0 ? [`- ${lead} ${inWords(phrases(some))}.`] : []);
  const [wins, losses] = [rows.filter(({ mean }) => mean >= 1), rows.filter(({ mean }) => mean < 1)];
  const [isCold, isWarm] = [(row) => row.isCold, (row) => !row.isCold];
  const mixed = wins.filter(({ list }) => list[0].ratio < 1).map((row) => ({ ...row, mean: row.list[0].ratio }));
  return [
    `Each figure is rowforge's speed as a multiple of the fastest of the peers named, on ${node}.\nOver several files it is their geometric mean.\n`,
    ...item('**Warm**, it is faster at', wins.filter(isWarm)),
    ...item('**Cold**, in a new process, it is faster at', wins.filter(isCold)),
    ...item('Warm, it is **slower** at', losses.filter(isWarm)),
    ...item('Cold, it is **slower** at', losses.filter(isCold)),
    ...item('On its worst file, it is also slower at', mixed),
  ].join('\n');
}
