import type { FileSystem } from '../file-system.js';
import { find } from './find.js';
import { openFile, readChunks, storedText } from './read.js';
import { replace } from './replace.js';
import { replaceFolder } from './replace-folder.js';
import { gunzip } from './zlib.js';

export const nodeFileSystem: FileSystem = {
  find,
  read: readChunks,
  storedText,
  open: openFile,
  replace,
  replaceFolder,
  gunzip,
};
