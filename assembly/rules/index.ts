// The kernels of conditions and rules: a module of their own, which is loaded on first use. They read Arrow's buffers, and
// TypeScript gives them all their memory, with `PADDING` bytes after each buffer that they may read and write.

export { findNonMultiples } from './multiples';
