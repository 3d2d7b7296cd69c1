import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { installWhenMissing } from '../../build/install.js';

const BENCH = new URL('..', import.meta.url);

/**
 * Polars' binary is an optional dependency whose manifest asks for Node 22, so on Node 20 npm leaves it out, though it
 * runs there. As a plain dependency it would tie package.json to one platform, so it is asked for here by name.
 */
function installPolarsBinary() {
  const { packages } = JSON.parse(readFileSync(new URL('package-lock.json', BENCH), 'utf8'));
  const libc = process.report.getReport().header.glibcVersionRuntime ? 'glibc' : 'musl';
  const fits = (wanted, found) => !wanted || wanted.includes(found);
  for (const [path, { version, ...needs }] of Object.entries(packages)) {
    const name = path.match(/nodejs-polars-.*/)?.[0];
    if (!name || existsSync(new URL(path, BENCH))) continue;
    if (fits(needs.os, process.platform) && fits(needs.cpu, process.arch) && fits(needs.libc, libc)) {
      const command = `npm install --no-save --no-audit --no-fund --no-update-notifier --loglevel=error ${name}@${version}`;
      execSync(command, { cwd: BENCH, stdio: ['ignore', 2, 2] });
    }
  }
}

export function installPeers() {
  installWhenMissing(BENCH);
  installPolarsBinary();
}
