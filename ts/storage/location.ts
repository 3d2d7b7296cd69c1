// From what a user names to a store and a key. No other file reads a scheme.
import { RowforgeError } from '../errors.js';
import { fileSystem, type Path } from './file-system.js';
import { StorageLocation, type StoreKey, storeKeyOf } from './store.js';

export const isLocation = (value: unknown): value is Path | StorageLocation =>
  typeof value === 'string' || value instanceof URL || value instanceof StorageLocation;

/** A scheme has two letters or more, and a slash after its colon. So `C:/data` and `report:2024.csv` are paths. */
const SCHEME = /^(s3a?(?=:)|[a-z][a-z\d+.-]+(?=:\/))/i;

/** `advice` is for a path in a runtime that has no files. */
export async function resolveLocation(
  location: Path | StorageLocation,
  advice = 'Pass r2(…) or s3(…).',
): Promise<StoreKey> {
  if (location instanceof StorageLocation) return storeKeyOf(location);
  const isText = typeof location === 'string';
  const scheme = isText ? SCHEME.exec(location)?.[0].toLowerCase() : location.protocol.slice(0, -1);
  if (scheme === 's3' || scheme === 's3a') {
    const { s3 } = await import('./s3/store.js');
    // A URL object has escaped its key, and a string has not.
    const text = isText ? location : location.href.replace(/(%[\da-f]{2})+/gi, decodeURIComponent);
    return storeKeyOf(s3(scheme + text.slice(scheme.length)));
  }
  if (scheme === undefined || scheme === 'file') {
    if (!fileSystem) {
      throw new RowforgeError('NO_FILE_SYSTEM', 'a string is a path, and this runtime has no file system.', { advice });
    }
    // In a string, `?` and `#` are part of the path.
    return fileSystem.locate(scheme && isText ? location.replace(/[?#]/g, encodeURIComponent) : location, !!scheme);
  }
  // The rest of a URL is not quoted, since it may hold a password.
  const reason = `rowforge has no store for ${scheme}: URLs. It has the disk, S3 and R2.`;
  if (/^https?$/.test(scheme)) {
    throw new RowforgeError('PATH_NOT_FOUND', reason, { advice: 'Fetch the URL, and pass the Response.' });
  }
  throw new RowforgeError('INVALID_ARGUMENT', reason, {
    advice: `For a server with S3's API, pass s3(…) with its endpoint. For a local folder of that name, write ./${scheme}:/.`,
  });
}
