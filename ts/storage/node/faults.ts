import { getSystemErrorMap } from 'node:util';
import { fileErrorCode, RowforgeError } from '../../errors.js';

/** Turns a system call's error into ours, naming the file that the user named. Any other error is thrown as it is. */
export function fileFault(action: 'read' | 'write', file: string): (cause: unknown) => never {
  return (cause) => {
    const { code, errno, syscall } = cause as NodeJS.ErrnoException;
    if (!syscall && code !== 'ERR_INVALID_ARG_VALUE') throw cause;
    const reason = getSystemErrorMap().get(errno ?? 0)?.[1] ?? (cause as Error).message;
    throw new RowforgeError(fileErrorCode(action), `cannot ${action}: ${reason}.`, { file, cause });
  };
}

/** For `catch`: makes a missing file `undefined`. */
export function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
}
