import { mkdtempSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../../build/files.js';
import { run } from './tools.js';

const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** An empty project outside the checkout. */
export function newProject() {
  const project = realpathSync(mkdtempSync(join(tmpdir(), 'rowforge-project-')));
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }\n');
  return project;
}

export const install = (project, ...packages) => run('npm', ['install', '--prefer-offline', ...packages], project);

/** A package for `install`, at the version that the other suites test. */
export const asTested = (name) => `${name}@${devDependencies[name]}`;

/** Installs the optional peers. */
export const installConnectPeers = (project) =>
  install(project, ...['@bufbuild/protobuf', '@grpc/grpc-js'].map(asTested));

/** Packs the checkout into `folder`, and returns the tarball's path. */
export async function pack(folder) {
  const [{ filename }] = JSON.parse(await run('npm', ['pack', '--json', '--pack-destination', folder], ROOT));
  return join(folder, filename);
}
