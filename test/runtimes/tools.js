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
export const run = async (program, parameters, cwd) => (await outputsOf(program, parameters, cwd)).stdout;

/** The same, with `stderr` beside `stdout`. */
export async function outputsOf(program, parameters, cwd) {
  // `npm run` hands its own project's settings down, and they would steer an npm that works elsewhere.
  const own = /^(npm_(package|lifecycle|config_local_prefix)|FORCE_COLOR$|NODE_ENV$)/;
  const env = { ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !own.test(name))), ...OFFLINE };
  try {
    return await promisify(execFile)(program, parameters, { cwd, env, maxBuffer: 2 ** 26 });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

/** The path of a browser: the one in an environment variable, or else the first of `names` on PATH. */
function findBrowser(variable, names) {
  const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));
  const path = process.env[variable] ?? names.flatMap(onPath).find(existsSync);
  if (path) return path;
  throw new Error(
    `${names[0]} is not on PATH. Install it (apt-get install ${names[0]}), or set ${variable} to its path.`,
  );
}

/** `downloads` is the folder that downloaded files go to. */
export async function launchChromium(flags = [], downloads = undefined) {
  const { launch } = await import('puppeteer-core');
  return launch({
    executablePath: findBrowser('CHROMIUM', ['chromium', 'chromium-browser', 'google-chrome']),
    downloadBehavior: downloads && { policy: 'allow', downloadPath: downloads },
    // A benchmark may run for longer than any limit on a command.
    protocolTimeout: 0,
    args: [
      // Chromium does not start as root with its sandbox, and CI runs as root.
      '--no-sandbox',
      ...['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-sync'],
      ...['--disable-background-networking', '--disable-component-update'],
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      ...flags,
    ],
  });
}

async function launchFirefox(downloads) {
  const { launch } = await import('puppeteer-core');
  return launch({
    browser: 'firefox',
    executablePath: findBrowser('FIREFOX', ['firefox-esr', 'firefox']),
    extraPrefsFirefox: {
      // No name is looked up, so it reaches only the tests' own servers.
      'network.dns.disabled': true,
      'network.proxy.type': 0,
      'browser.download.alwaysOpenPanel': false,
      ...(downloads && { 'browser.download.folderList': 2, 'browser.download.dir': downloads }),
    },
  });
}

/** Each starts a browser, and may be given a folder for its downloads. */
export const BROWSERS = { Chromium: (downloads) => launchChromium([], downloads), Firefox: launchFirefox };
