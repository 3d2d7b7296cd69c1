import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const readJson = (url) => JSON.parse(readFileSync(url, 'utf8'));

const npm = (command, cwd) =>
  execSync(`npm ${command} --no-audit --no-fund --no-update-notifier`, { cwd, stdio: ['ignore', 2, 2] });

/**
 * Polars' binary is an optional dependency whose manifest asks for Node 22, so on Node 20 npm leaves it out, though it
 * runs there. As a plain dependency it would tie package.json to one platform, so it is asked for here by name.
 */
function installPolarsBinary(folder, packages) {
  const libc = process.report.getReport().header.glibcVersionRuntime ? 'glibc' : 'musl';
  const fits = (wanted, found) => !wanted || wanted.includes(found);
  for (const [path, { version, ...needs }] of Object.entries(packages)) {
    const name = path.match(/nodejs-polars-.*/)?.[0];
    if (!name || existsSync(new URL(path, folder))) continue;
    if (fits(needs.os, process.platform) && fits(needs.cpu, process.arch) && fits(needs.libc, libc)) {
      npm(`install --no-save --loglevel=error ${name}@${version}`, folder);
    }
  }
}

/** Runs `npm ci` in `folder`, a URL, unless each dependency of its package.json is there at the locked version. */
export function installWhenMissing(folder) {
  const { packages } = readJson(new URL('package-lock.json', folder));
  const isInstalled = (name) => {
    const manifest = new URL(`node_modules/${name}/package.json`, folder);
    return existsSync(manifest) && readJson(manifest).version === packages[`node_modules/${name}`].version;
  };
  if (!Object.keys(packages[''].dependencies).every(isInstalled)) npm('ci', folder);
  installPolarsBinary(folder, packages);
}
