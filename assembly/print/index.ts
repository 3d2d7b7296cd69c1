// The kernels that write CSV and JSON: a module of their own, which is loaded on first use.

export { printBase64 } from './base64';

/** Where the constants and tables end, and TypeScript's buffers may begin. */
export function heapBase(): usize {
  return __heap_base;
}
