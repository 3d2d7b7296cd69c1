// The programs that the package is tested in, started with their telemetry and update checks off.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const tool = (name) => fileURLToPath(new URL(`node_modules/.bin/${name}`, import.meta.url));

const OFFLINE = {
  DENO_NO_UPDATE_CHECK: '1',
  DO_NOT_TRACK: '1',
  NO_COLOR: '1',
  WRANGLER_HIDE_BANNER: 'true',
  WRANGLER_SEND_METRICS: 'false',
  WRANGLER_SEND_ERROR_REPORTS: 'false',
  WRANGLER_WRITE_LOGS: 'false',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_update_notifier: 'false',
};

/** Runs a program to its end and returns what it printed. It throws if the exit code is not 0. */
export async function run(program, parameters, cwd) {
  // `npm run` hands its own project's settings down, and they would steer an npm that works elsewhere.
  const own = /^(npm_(package|lifecycle|config_local_prefix)|FORCE_COLOR$|NODE_ENV$)/;
  const env = { ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !own.test(name))), ...OFFLINE };
  try {
    return (await promisify(execFile)(program, parameters, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

function findChromium() {
  const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));
  const path =
    process.env.CHROMIUM ?? ['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath).find(existsSync);
  if (!path)
    throw new Error('Chromium is not on PATH. Install it (apt-get install chromium), or set CHROMIUM to its path.');
  return path;
}

export async function launchChromium(flags = []) {
  const { chromium } = await import('playwright-core');
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      ...['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-sync'],
      ...['--disable-background-networking', '--disable-component-update'],
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      ...flags,
    ],
  });
}
