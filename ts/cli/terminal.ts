import { printable, withCommas } from '../printable.js';
import type { Progress } from '../storage/source.js';

/** Milliseconds between drawings of the bar. */
const FRAME = 100;
const BAR_WIDTH = 24;
const ERASE_LINE = '\r\x1b[K';

let drawnAt = -FRAME;
let isDrawn = false;

const megabytes = (bytes: number) => (bytes / 1e6).toFixed(1);

export function progressLine({ bytesRead, totalBytes }: Progress): string {
  if (!totalBytes) return `${megabytes(bytesRead)} MB`;
  const share = bytesRead / totalBytes;
  const bar = '█'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  return `${bar} ${String(Math.floor(share * 100)).padStart(3)}%  ${megabytes(bytesRead)} of ${megabytes(totalBytes)} MB`;
}

/** Draws the progress bar, if standard error is a terminal. */
export function drawProgress(progress: Progress): void {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb' || performance.now() - drawnAt < FRAME) return;
  // A line that wrapped could not be erased.
  process.stderr.write(ERASE_LINE + progressLine(progress).slice(0, (process.stderr.columns || 80) - 1));
  drawnAt = performance.now();
  isDrawn = true;
}

export function eraseProgress(): void {
  if (isDrawn) process.stderr.write(ERASE_LINE);
  isDrawn = false;
}

/** Prints lines that cannot drive the terminal. */
export function print(text: string, stream: NodeJS.WriteStream = process.stdout): void {
  eraseProgress();
  stream.write(`${text.replace(/\n$/, '').split('\n').map(printable).join('\n')}\n`);
}

export const warn = (text: string): void => print(text, process.stderr);

/** Standard output for text that a person is watching, with the control characters of the data escaped. */
export function terminalSink(): WritableStream<Uint8Array> {
  const decoder = new TextDecoder();
  return new WritableStream({
    write(chunk) {
      eraseProgress();
      process.stdout.write(decoder.decode(chunk, { stream: true }).replace(/[^\t\n]+/g, printable));
    },
  });
}

export const counted = (count: number, noun: string): string => `${withCommas(count)} ${noun}${count === 1 ? '' : 's'}`;
