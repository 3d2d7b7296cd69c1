import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

/** The built command, which `npm test` brings up to date first. */
export const BIN = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

export function start(args, options) {
  const child = spawn(process.execPath, [BIN, ...args], options);
  // The command may end without reading all of its input.
  child.stdin.on('error', () => {});
  const ended = Promise.all([once(child, 'close'), text(child.stderr)]);
  return { child, ended: ended.then(([[status, signal], stderr]) => ({ status, signal, stderr })) };
}

/** Runs the command to its end. `args` are split at spaces, unless they are an array. */
export async function rowforge(args, { input = '', cwd } = {}) {
  const { child, ended } = start(Array.isArray(args) ? args : args.split(' '), { cwd });
  child.stdin.end(input);
  const bytes = Buffer.concat(await child.stdout.toArray());
  return { ...(await ended), bytes, stdout: String(bytes) };
}
