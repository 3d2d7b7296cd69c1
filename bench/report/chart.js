// The README's chart: for each input and workload, our throughput beside the fastest peer's.
import { RECORDS } from '../workloads.js';
import { fastestPeer, multiple } from './tables.js';

const PANELS = [
  { suite: 'objects', title: 'Objects', unit: 'million rows per second', rate: ({ rows }, ms) => rows / ms / 1e3 },
  { suite: 'json', title: 'JSON Lines', unit: 'MB per second', rate: ({ bytes }, ms) => bytes / ms / 1e3 },
  { suite: 'csv', title: 'CSV', unit: 'MB per second', rate: ({ bytes }, ms) => bytes / ms / 1e3 },
];

const WIDTH = 900;
const MARGIN = 24;
const NAMES = 66;
const PANEL = (WIDTH - 2 * MARGIN - NAMES) / PANELS.length;
const LONGEST_BAR = PANEL - 100;
const TOP = 118;
const ROW = 52;
const HEIGHT = TOP + RECORDS.length * ROW + 30;

const STYLE = `
  svg { --paper: #fff; --line: #d9dee5; --ink: #1c2128; --soft: #5c6673; --ours: #e8590c; --peer: #aab3bf; }
  @media (prefers-color-scheme: dark) {
    svg { --paper: #14181f; --line: #303844; --ink: #e9edf2; --soft: #9aa5b3; --ours: #ff8a3d; --peer: #566171; }
  }
  text { font: 12px system-ui, -apple-system, "Segoe UI", Helvetica, Arial, sans-serif; fill: var(--soft); }
  .paper { fill: var(--paper); stroke: var(--line); }
  .title { font-size: 18px; font-weight: 650; fill: var(--ink); }
  .head { font-size: 14px; font-weight: 650; fill: var(--ink); }
  .name { font-size: 13px; fill: var(--ink); }
  .ratio { font-size: 14px; font-weight: 700; }
  .ours { fill: var(--ours); }
  .peer { fill: var(--peer); }`;

const text = (x, y, content, style) =>
  `<text x="${x.toFixed(1)}" y="${y}"${style ? ` class="${style}"` : ''}>${content}</text>`;
const bar = (x, y, width, style) =>
  `<rect x="${x}" y="${y}" width="${width.toFixed(1)}" height="15" rx="2" class="${style}"/>`;
const figure = (value) => value.toLocaleString('en', { maximumSignificantDigits: value < 100 ? 2 : 3 });

function panel({ suite, title, unit, rate }, position, suites) {
  const x = MARGIN + NAMES + position * PANEL;
  const pairs = suites[suite]
    .filter(({ workload }) => RECORDS.includes(workload))
    .map((result) => {
      const peer = fastestPeer(result.entries);
      const { ms } = result.entries.find(({ role }) => role === 'ours');
      const y = TOP + RECORDS.indexOf(result.workload) * ROW;
      return { y, ours: rate(result, ms), theirs: rate(result, peer.ms), peer: peer.name };
    });
  const scale = LONGEST_BAR / Math.max(...pairs.flatMap(({ ours, theirs }) => [ours, theirs]));
  const rows = pairs.flatMap(({ y, ours, theirs, peer }) => [
    bar(x, y, ours * scale, 'ours'),
    text(
      x + ours * scale + 6,
      y + 12,
      `${figure(ours)} <tspan dx="3" class="ratio ours">${multiple(ours / theirs)}</tspan>`,
      'name',
    ),
    bar(x, y + 18, theirs * scale, 'peer'),
    text(x + theirs * scale + 6, y + 30, `${figure(theirs)} ${peer}`),
  ]);
  return [text(x, TOP - 32, title, 'head'), text(x, TOP - 15, unit), ...rows];
}

export function speedChart({ hardware, runtime, suites }) {
  const title = 'From rows and bytes to Arrow columns, on one thread';
  const parts = [
    `<title>${title}</title>`,
    `<style>${STYLE}\n  </style>`,
    `<rect x="0.5" y="0.5" width="${WIDTH - 1}" height="${HEIGHT - 1}" rx="10" class="paper"/>`,
    text(MARGIN, 42, title, 'title'),
    bar(WIDTH - 262, 29, 15, 'ours'),
    text(WIDTH - 241, 41, 'rowforge', 'name'),
    bar(WIDTH - 162, 29, 15, 'peer'),
    text(WIDTH - 141, 41, 'the fastest peer', 'name'),
    ...RECORDS.map((workload, row) => text(MARGIN, TOP + row * ROW + 21, workload, 'name')),
    ...PANELS.flatMap((definition, position) => panel(definition, position, suites)),
    text(
      MARGIN,
      HEIGHT - 18,
      `Longer is faster. rowforge infers from and verifies every row. ${hardware}; ${runtime}.`,
    ),
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img">\n  ${parts.join('\n  ')}\n</svg>\n`;
}
