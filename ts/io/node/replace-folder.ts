import { mkdir, readdir, realpath, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { RowforgeError } from '../../errors.js';
import type { FolderFile, Path } from '../file-system.js';
import { ignore } from '../pull.js';
import { fileFault, pathText, unlessMissing } from './faults.js';
import { replace, unfinishedWhile } from './replace.js';

/** What we, Spark and Hive put in a table's folder. Anything else there is somebody's own, and is never deleted. */
const TABLE_ENTRY = /=|^\.?(part-|_SUCCESS)|^_(common_)?metadata$/;

/** Fills a hidden folder beside `path` and renames it, so that a reader never sees a part of the table. */
export async function replaceFolder(path: Path, files: AsyncIterable<FolderFile>, overwrite: boolean): Promise<void> {
  const folder = pathText(path);
  const fail = fileFault('write', folder);
  const target = (await realpath(folder).catch(unlessMissing).catch(fail)) ?? resolve(folder);
  async function mayReplace(): Promise<boolean> {
    const entries = await readdir(target).catch((error) => (error.code === 'ENOENT' ? undefined : fail(error)));
    const other = entries?.find((name) => !overwrite || !TABLE_ENTRY.test(name));
    if (other === undefined) return entries !== undefined;
    const advice = overwrite
      ? 'That is no part of a table, so nothing was replaced.'
      : 'Pass overwrite: true to replace it.';
    throw new RowforgeError('PATH_ALREADY_EXISTS', `the folder already holds '${other}'.`, { file: folder, advice });
  }
  await mayReplace();

  const temporary = join(dirname(target), `.rowforge-${crypto.randomUUID()}.tmp`);
  const retired = `${temporary}.old`;
  await unfinishedWhile(temporary, async () => {
    await mkdir(temporary).catch(fail);
    for await (const { folders, name, chunks } of files) {
      const parent = join(temporary, ...folders);
      await mkdir(parent, { recursive: true }).catch(fail);
      await replace(join(parent, name), chunks);
    }
    if (await mayReplace()) await rename(target, retired).catch(fail);
    await rename(temporary, target).catch(async (error) => {
      await rename(retired, target).catch(ignore);
      fail(error);
    });
  });
  await rm(retired, { recursive: true, force: true }).catch(fail);
}
