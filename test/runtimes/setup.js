import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../build/files.js';
import { install, newProject, pack } from './project.js';

/** Gives every test one project that has the packed package installed, with the shared suite and the examples. */
export default async function setup({ provide }) {
  const project = newProject();
  const tarball = await pack(project);
  await install(project, tarball);
  cpSync(new URL('suite.js', import.meta.url), join(project, 'suite.js'));
  cpSync(new URL('hosts', import.meta.url), project, { recursive: true });
  cpSync(join(ROOT, 'examples'), join(project, 'examples'), { recursive: true });
  provide('project', project);
  provide('tarball', tarball);
  return () => rmSync(project, { recursive: true, force: true });
}
