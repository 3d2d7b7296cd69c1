import { readdir, realpath, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { RowforgeError } from '../../errors.js';
import { preview } from '../../printable.js';
import type { FoundFile, Path } from '../file-system.js';
import { fileFault, pathText, unlessMissing } from './faults.js';
import { expandBraces, isGlob, segmentMatcher } from './glob.js';

/** Spark's rule, which passes over `_SUCCESS`, checksums and unfinished copies, but not a partition such as `_id=1`. */
const isHidden = (name: string): boolean => /^\.|^_[^=]*$|\._COPYING_$/.test(name);

/** No file system allows a longer path, so a longer string is data. */
const LONGEST_PATH = 4096;

export async function find(path: Path): Promise<FoundFile[]> {
  const pattern = pathText(path);
  const looksLikeData = pattern.length > LONGEST_PATH || /\n|^\s*[[{]\s*["[{]/.test(pattern);
  const found = new Map<string, FoundFile>();
  try {
    // A name that exists is not a pattern, whatever brackets it holds.
    await walk(pattern, [], [], [], found);
    if (found.size === 0 && isGlob(pattern) && !looksLikeData) {
      for (const choice of expandBraces(pattern)) {
        const segments = choice.split(sep === '/' ? '/' : /[\\/]/);
        const first = segments.findIndex(isGlob);
        if (first < 0) await walk(choice, [], [], [], found);
        else
          await walk(first > 0 ? `${segments.slice(0, first).join('/')}/` : '.', segments.slice(first), [], [], found);
      }
    }
  } catch (error) {
    if (!looksLikeData) fileFault('read', (error as NodeJS.ErrnoException).path ?? pattern)(error);
  }
  if (found.size === 0) {
    const isFolder = await stat(pattern).catch(() => false);
    const reason = isFolder ? 'holds no files' : isGlob(pattern) ? 'matches no files' : 'does not exist';
    throw new RowforgeError('PATH_NOT_FOUND', `${looksLikeData ? preview(pattern) : `'${pattern}'`} ${reason}.`, {
      advice: looksLikeData ? 'A string is a path. Pass the data itself as { text }.' : undefined,
    });
  }
  return [...found.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/**
 * Adds the files under `path` that match `segments`, or all of them when no segment is left. `trail` is the names
 * from the root down to `path`, and `ancestors` the real folders above it, which stop a loop of links.
 */
async function walk(
  path: string,
  segments: readonly string[],
  trail: readonly string[],
  ancestors: readonly string[],
  found: Map<string, FoundFile>,
): Promise<void> {
  const stats = await stat(path).catch(unlessMissing);
  const [segment, ...rest] = segments;
  if (!stats) {
    // A name that was listed and is missing is a broken link. Passing over it would drop its rows.
    if (ancestors.length > 0 && segment === undefined) await stat(path);
    return;
  }
  if (!stats.isDirectory()) {
    if (segments.some((part) => part !== '**')) return;
    // Files such as those of /proc give their size as 0.
    const size = stats.isFile() && stats.size > 0 ? stats.size : undefined;
    if (stats.isFile() || trail.length === 0) found.set(path, { name: path, folders: trail.slice(0, -1), size });
    return;
  }
  if (segment === '' || segment === '.') return walk(path, rest, trail, ancestors, found);
  if (segment && !isGlob(segment)) return walk(join(path, segment), rest, [...trail, segment], [], found);

  const real = await realpath(path);
  if (ancestors.includes(real)) return;
  const anyDepth = segment === undefined || segment === '**';
  if (segment === '**' && rest.length > 0) await walk(path, rest, trail, ancestors, found);
  const matches = segmentMatcher(segment ?? '*');
  for (const name of await readdir(path)) {
    if (matches(name) && (!isHidden(name) || isHidden(segment ?? ''))) {
      await walk(join(path, name), anyDepth ? segments : rest, [...trail, name], [...ancestors, real], found);
    }
  }
}
