// The README's chart: for each input and workload, our time beside the fastest peer's.
import { RECORDS } from '../workloads.js';
import { fastestPeer, multiple } from './tables.js';

const PANELS = [
  { suite: 'objects', title: 'Objects' },
  { suite: 'json', title: 'JSON Lines' },
  { suite: 'csv', title: 'CSV' },
];

const WIDTH = 900;
const MARGIN = 24;
const NAMES = 72;
const PANEL = (WIDTH - 2 * MARGIN - NAMES) / PANELS.length;
const LONGEST_BAR = PANEL - 80;
const TOP = 100;
const ROW = 54;
const HEIGHT = TOP + RECORDS.length * ROW + 30;

const STYLE = `
  svg { --paper: #fff; --line: #d9dee5; --ink: #1c2128; --soft: #5c6673; --ours: #e8590c; --peer: #d3d9e1; }
  @media (prefers-color-scheme: dark) {
    svg { --paper: #14181f; --line: #303844; --ink: #e9edf2; --soft: #9aa5b3; --ours: #ff8a3d; --peer: #3c4553; }
  }
  text { font: 12px system-ui, -apple-system, "Segoe UI", Helvetica, Arial, sans-serif; fill: var(--soft); }
  .paper { fill: var(--paper); stroke: var(--line); }
  .title { font-size: 18px; font-weight: 650; fill: var(--ink); }
  .head { font-size: 14px; font-weight: 650; fill: var(--ink); }
  .name { font-size: 13px; fill: var(--ink); }
  .inside { fill: var(--ink); }
  .ratio { font-size: 14px; font-weight: 700; }
  .ours { fill: var(--ours); }
  .peer { fill: var(--peer); }`;

const text = (x, y, content, style) =>
  `<text x="${x.toFixed(1)}" y="${y}"${style ? ` class="${style}"` : ''}>${content}</text>`;
const bar = (x, y, width, style) =>
  `<rect x="${x}" y="${y}" width="${width.toFixed(1)}" height="17" rx="2" class="${style}"/>`;
const time = (ms) => `${ms.toLocaleString('en', { maximumSignificantDigits: ms < 100 ? 2 : 3 })} ms`;

/** About the widest that a letter of a label is. */
const LETTER = 7;

function panel({ suite, title }, position, suites) {
  const x = MARGIN + NAMES + position * PANEL;
  const pairs = suites[suite]
    .filter(({ workload }) => RECORDS.includes(workload))
    .map(({ workload, entries }) => ({
      y: TOP + RECORDS.indexOf(workload) * ROW,
      ours: entries.find(({ role }) => role === 'ours'),
      peer: fastestPeer(entries),
    }));
  const scale = LONGEST_BAR / Math.max(...pairs.flatMap(({ ours, peer }) => [ours.ms, peer.ms]));
  const rows = pairs.flatMap(({ y, ours, peer }) => {
    const ratio = `<tspan dx="4" class="ratio ours">${multiple(peer.ms / ours.ms)}</tspan>`;
    const nameFits = peer.name.length * LETTER + 8 < peer.ms * scale;
    return [
      bar(x, y, ours.ms * scale, 'ours'),
      text(x + ours.ms * scale + 6, y + 13, `${time(ours.ms)} ${ratio}`, 'name'),
      bar(x, y + 20, peer.ms * scale, 'peer'),
      text(x + peer.ms * scale + 6, y + 33, nameFits ? time(peer.ms) : `${time(peer.ms)}, ${peer.name}`),
      ...(nameFits ? [text(x + 6, y + 33, peer.name, 'inside')] : []),
    ];
  });
  return [text(x, TOP - 14, title, 'head'), ...rows];
}

export function speedChart({ hardware, runtime, suites }) {
  const title = 'From rows and bytes to Arrow columns, on one thread';
  const parts = [
    `<title>${title}</title>`,
    `<style>${STYLE}\n  </style>`,
    `<rect x="0.5" y="0.5" width="${WIDTH - 1}" height="${HEIGHT - 1}" rx="10" class="paper"/>`,
    text(MARGIN, 42, title, 'title'),
    bar(WIDTH - 262, 28, 17, 'ours'),
    text(WIDTH - 239, 41, 'rowforge', 'name'),
    bar(WIDTH - 162, 28, 17, 'peer'),
    text(WIDTH - 139, 41, 'the fastest peer', 'name'),
    ...RECORDS.map((workload, row) => text(MARGIN, TOP + row * ROW + 23, workload, 'name')),
    ...PANELS.flatMap((definition, position) => panel(definition, position, suites)),
    text(
      MARGIN,
      HEIGHT - 18,
      `Shorter is faster. rowforge infers from and verifies every row. ${hardware}; ${runtime}.`,
    ),
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img">\n  ${parts.join('\n  ')}\n</svg>\n`;
}
