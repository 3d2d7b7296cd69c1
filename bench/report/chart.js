// The README's chart: a bar for each row of the summary.
import { geometricMean, headlineOf } from './comparisons.js';
import { multiple } from './tables.js';

const WIDTH = 900;
const MARGIN = 24;
const AGAINST = 345;
const BARS = 480;
const MAX_BAR_LENGTH = WIDTH - BARS - MARGIN - 140;
const TOP = 64;
const ROW = 22;
const GAP = 34;

const STYLE = `
  svg { --paper: #fff; --line: #d9dee5; --ink: #1c2128; --soft: #5c6673; --ours: #e8590c; }
  @media (prefers-color-scheme: dark) {
    svg { --paper: #14181f; --line: #303844; --ink: #e9edf2; --soft: #9aa5b3; --ours: #ff8a3d; }
  }
  text { font: 12px system-ui, -apple-system, "Segoe UI", Helvetica, Arial, sans-serif; fill: var(--soft); }
  .paper { fill: var(--paper); stroke: var(--line); }
  .title { font-size: 18px; font-weight: 650; fill: var(--ink); }
  .head { font-size: 14px; font-weight: 650; fill: var(--ink); }
  .name { font-size: 13px; fill: var(--ink); }
  .ratio { font-size: 13px; font-weight: 700; fill: var(--ink); }
  .ours { fill: var(--ours); }
  .slower { fill: var(--soft); }
  .peer { stroke: var(--ink); stroke-dasharray: 3 3; }`;

const text = (x, y, content, style) =>
  `<text x="${x.toFixed(1)}" y="${y}"${style ? ` class="${style}"` : ''}>${content}</text>`;
const bar = (x, y, width, style) =>
  `<rect x="${x}" y="${y}" width="${width.toFixed(1)}" height="14" rx="2" class="${style}"/>`;
const escaped = (words) => words.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

const HEADINGS = [
  ['Cold: a new process, with its import, on default threads', ({ isCold }) => isCold],
  ['Warm: one thread against one', ({ isCold }) => !isCold],
];

function row({ title, against, list }, y, scale) {
  const mean = geometricMean(list);
  const worst = list.length > 1 ? `<tspan dx="8">worst ${multiple(list[0].ratio)}</tspan>` : '';
  return [
    text(MARGIN, y + 11, escaped(title), 'name'),
    text(AGAINST, y + 11, escaped(against)),
    bar(BARS, y, mean * scale, mean < 1 ? 'slower' : 'ours'),
    text(BARS + Math.max(1, mean) * scale + 6, y + 11, `<tspan class="ratio">${multiple(mean)}</tspan>${worst}`),
  ];
}

export function speedChart({ hardware, runtime, suites }) {
  const title = 'Times as fast as the fastest of the peers named';
  const measured = headlineOf(suites).filter(({ list }) => list.length > 0);
  const scale = MAX_BAR_LENGTH / Math.max(1, ...measured.map(({ list }) => geometricMean(list)));
  const body = [];
  let y = TOP - GAP / 2;
  for (const [heading, belongs] of HEADINGS) {
    const rows = measured.filter(belongs);
    if (rows.length === 0) continue;
    y += GAP;
    body.push(
      text(MARGIN, y, heading, 'head'),
      ...rows.flatMap((comparison, at) => row(comparison, y + 12 + at * ROW, scale)),
      `<path d="M${(BARS + scale).toFixed(1)} ${y + 8}v${rows.length * ROW}" class="peer"/>`,
    );
    y += rows.length * ROW;
  }
  const height = y + 54;
  const legend = `The dashed line is the peer. A bar over several files is their geometric mean. ${hardware}; ${runtime}.`;
  const parts = [
    `<title>${title}</title>`,
    `<style>${STYLE}\n  </style>`,
    `<rect x="0.5" y="0.5" width="${WIDTH - 1}" height="${height - 1}" rx="10" class="paper"/>`,
    text(MARGIN, 42, title, 'title'),
    ...body,
    text(MARGIN, height - 18, escaped(legend)),
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" role="img">\n  ${parts.join('\n  ')}\n</svg>\n`;
}
