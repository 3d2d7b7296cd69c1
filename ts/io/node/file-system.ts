import type { FileSystem } from '../file-system.js';
import { find } from './find.js';
import { openFile, readChunks } from './read.js';
import { replace } from './replace.js';
import { replaceFolder } from './replace-folder.js';
import { gunzip } from './zlib.js';

export const nodeFileSystem: FileSystem = { find, read: readChunks, open: openFile, replace, replaceFolder, gunzip };
