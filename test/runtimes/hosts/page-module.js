import * as rowforge from './node_modules/rowforge/dist/browser/rowforge.js';
import { runSuite } from './suite.js';

// In a Web Worker this goes to the page, and in the page to the page itself.
postMessage(await runSuite(rowforge));
