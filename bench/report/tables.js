// Results as Markdown. Each function takes a suite's results, one per workload.

/** The first `textColumns` are aligned left, and the rest, which hold figures, right. */
export function markdownTable(header, rows, textColumns = 1) {
  const widths = header.map((title, at) => Math.max(3, title.length, ...rows.map((row) => row[at].length)));
  const line = (cells) =>
    `| ${cells.map((cell, at) => cell[at < textColumns ? 'padEnd' : 'padStart'](widths[at])).join(' | ')} |`;
  const rule = widths.map((width, at) => (at < textColumns ? '-' : ':').padStart(width, '-'));
  return [header, rule, ...rows].map(line).join('\n');
}

const digits = (value) => value.toLocaleString('en', { maximumSignificantDigits: value < 1000 ? 3 : 4 });
export const duration = (ms) => (ms < 0.1 ? `${digits(ms * 1000)} µs` : `${digits(ms)} ms`);
export const multiple = (ratio) => `${ratio.toFixed(ratio < 2 ? 2 : 1)}×`;
const megabytes = (bytes) => `${digits(bytes / 1e6)} MB`;
const kilobytes = (bytes) => `${(bytes / 1e3).toFixed(1)} KB`;

export const isRight = (entry) => !entry.failure && !entry.wrong;

/** The fastest entry of a role among those whose values are right. */
export const fastestOf = (entries, role) =>
  entries.filter((entry) => entry.role === role && isRight(entry)).sort((a, b) => a.ms - b.ms)[0];

/** The peer of a set that a ratio is taken against. Where none is right, it is the fastest that finishes. */
export function fastestPeer(entries, role = 'peer') {
  const finishers = entries.filter((entry) => entry.role === role && !entry.failure);
  return fastestOf(entries, role) ?? finishers.sort((a, b) => a.ms - b.ms)[0];
}

function timeCell(entry) {
  if (entry.failure) return entry.isMissing ? 'left out' : 'fails';
  if (entry.wrong) return `${duration(entry.ms)}, wrong`;
  return entry.samples === 1 ? duration(entry.ms) : `${duration(entry.ms)} ±${Math.round(entry.spread * 100)}%`;
}

function speedCell({ rows, bytes }, { ms }) {
  return bytes ? `${digits(bytes / ms / 1e3)} MB/s` : `${digits(rows / ms / 1e3)} M rows/s`;
}

/** What went amiss with an entry, and why. */
export const faultOf = ({ failure, isMissing, wrong }) => ({
  what: isMissing ? 'left out' : failure ? 'fails' : 'gives wrong values',
  cause: `\`${(failure ?? wrong).replaceAll('`', "'").slice(0, 140)}\``,
});

/** One line for each distinct fault, with the workloads that it struck. */
function faultNotes(results) {
  const notes = new Map();
  for (const { workload, entries } of results) {
    for (const entry of entries.filter((candidate) => !isRight(candidate))) {
      const { what, cause } = faultOf(entry);
      const key = JSON.stringify([`${entry.name} ${what}`, cause]);
      notes.set(key, [...(notes.get(key) ?? []), workload]);
    }
  }
  return [...notes].map(([key, workloads]) => {
    const [what, cause] = JSON.parse(key);
    return `- ${what} on ${workloads.join(', ')}: ${cause}`;
  });
}

const withFaults = (table, results) => [table, faultNotes(results).join('\n')].filter(Boolean).join('\n\n');
const namesIn = (results) => [...new Set(results.flatMap(({ entries }) => entries.map(({ name }) => name)))];
const cellsOf = ({ entries }, names, cell) =>
  names.map((name) => entries.find((entry) => entry.name === name)).map((entry) => (entry ? cell(entry) : ''));

/** Each contender's median and spread, and for each set of peers the fastest one's time over ours. */
export function raceTable(results) {
  const names = namesIn(results);
  const hasNative = results.some(({ entries }) => entries.some(({ role }) => role === 'native'));
  const sets = hasNative ? { 'Over npm': 'peer', 'Over native': 'native' } : { Ratio: 'peer' };
  const hasSpeed = results.every(({ rows, bytes }) => bytes || rows > 1000);
  const hasPeak = results.every(({ peak }) => peak !== undefined);
  const row = (result) => {
    const perOurs = (cell) =>
      result.entries
        .filter(({ role }) => role === 'ours')
        .map((entry) => (isRight(entry) ? cell(entry) : '–'))
        .join(', ');
    const over = (peer) => perOurs((entry) => (peer ? `**${multiple(peer.ms / entry.ms)}**` : '–'));
    return [
      result.workload,
      ...Object.values(sets).map((role) => over(fastestPeer(result.entries, role))),
      ...(hasSpeed ? [perOurs((entry) => speedCell(result, entry))] : []),
      ...cellsOf(result, names, timeCell),
      ...(hasPeak ? [megabytes(result.peak)] : []),
    ];
  };
  const [speed, peak] = [hasSpeed ? ['Our speed'] : [], hasPeak ? ['Our peak'] : []];
  const header = ['Workload', ...Object.keys(sets), ...speed, ...names, ...peak];
  return withFaults(markdownTable(header, results.map(row)), results);
}

/** A row for each workload and each other contender, with the contender's time over ours. */
export function rulesTable(results) {
  const rows = results.flatMap(({ workload, entries: [own, ...others] }) =>
    others.map((other) => {
      const ratio = isRight(own) && isRight(other) ? `**${(other.ms / own.ms).toFixed(2)}×**` : '–';
      return [workload, timeCell(own), other.name, timeCell(other), ratio];
    }),
  );
  return withFaults(markdownTable(['Workload', 'rowforge', 'Beside', 'Its time', 'Its time over ours'], rows), results);
}

/** A row for each contender, since the workloads are few and their contenders differ. */
export function contendersTable(results) {
  const names = namesIn(results).sort(
    (a, b) => b.startsWith('rowforge') - a.startsWith('rowforge') || a.localeCompare(b),
  );
  const rows = names.map((name) => [name, ...results.flatMap((result) => cellsOf(result, [name], timeCell))]);
  return withFaults(markdownTable(['Contender', ...results.map(({ workload }) => workload)], rows), results);
}

/** The size of the file that each contender wrote. */
export function writtenTable(results) {
  const names = namesIn(results).filter((name) => name !== 'Floor');
  const cell = ({ written }) => (written ? kilobytes(written) : '');
  const rows = results.map((result) => [result.workload, ...cellsOf(result, names, cell)]);
  return markdownTable(['Size of the file', ...names], rows);
}

/** A suite's table, and under it the workloads that were left out. */
export function suiteReport({ table }, results) {
  const measured = results.filter(({ leftOut }) => !leftOut);
  const notes = results.flatMap(({ workload, leftOut }) => (leftOut ? [`- ${workload} was left out: ${leftOut}`] : []));
  return [measured.length > 0 && table(measured), notes.join('\n')].filter(Boolean).join('\n\n');
}

export const memoryTable = (results) =>
  markdownTable(
    ['Workload', 'Peak above the input', 'Arrow output', '1.5 × output + 32 MB'],
    results.map(({ workload, peak, output }) => [workload, ...[peak, output, 1.5 * output + 32e6].map(megabytes)]),
  );

export const sizeTable = (results) =>
  markdownTable(
    ['Minified and gzipped', 'Code and WASM', 'With apache-arrow'],
    results.map(({ workload, alone, withArrow }) => [workload, kilobytes(alone), kilobytes(withArrow)]),
  );

/** Our time and ratio in each engine. A result here is `{ engine, workload, entries }`. */
export function enginesTable(results) {
  const distinct = (key) => [...new Set(results.map((result) => result[key]))];
  const cell = (engine, workload) => {
    const { entries } = results.find((result) => result.engine === engine && result.workload === workload);
    const ours = entries.find(({ role }) => role === 'ours');
    return isRight(ours) ? `**${multiple(fastestPeer(entries).ms / ours.ms)}** (${duration(ours.ms)})` : timeCell(ours);
  };
  const engines = distinct('engine');
  const rows = distinct('workload').map((workload) => [workload, ...engines.map((engine) => cell(engine, workload))]);
  return markdownTable(['Workload', ...engines], rows);
}

export const scalingTable = (results) =>
  markdownTable(
    ['Workload', 'Growth in time', 'At one size', 'At ten times that'],
    results.map(({ workload, entries: [small, large] }) => [
      workload,
      isRight(small) && isRight(large) ? `**${multiple(large.ms / small.ms)}**` : (small.failure ?? large.failure),
      timeCell(small),
      timeCell(large),
    ]),
  );
