import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const readJson = (url) => JSON.parse(readFileSync(url, 'utf8'));

/** Runs `npm ci` in `folder`, a URL, unless each dependency of its package.json is there at the locked version. */
export function installWhenMissing(folder) {
  const { packages } = readJson(new URL('package-lock.json', folder));
  const isInstalled = (name) => {
    const manifest = new URL(`node_modules/${name}/package.json`, folder);
    return existsSync(manifest) && readJson(manifest).version === packages[`node_modules/${name}`].version;
  };
  if (Object.keys(packages[''].dependencies).every(isInstalled)) return;
  execSync('npm ci --no-audit --no-fund --no-update-notifier', { cwd: folder, stdio: ['ignore', 2, 2] });
}
