// A program may import nothing but this entry, and still write to a path.
import '../node.js';

export * from './index.js';
