import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../build/files.js';
import { asTested, install, newProject, pack } from './project.js';

/** Gives every test one project that has the packed package and Zod installed, with the shared suite and the examples. */
export default async function setup({ provide }) {
  const project = newProject();
  const tarball = await pack(project);
  await install(project, tarball, asTested('zod'));
  cpSync(new URL('suite.js', import.meta.url), join(project, 'suite.js'));
  cpSync(new URL('hosts', import.meta.url), project, { recursive: true });
  cpSync(join(ROOT, 'examples'), join(project, 'examples'), { recursive: true });
  provide('project', project);
  provide('tarball', tarball);
  return () => rmSync(project, { recursive: true, force: true });
}
