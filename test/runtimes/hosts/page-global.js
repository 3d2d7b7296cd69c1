import { runSuite } from './suite.js';

postMessage(await runSuite(globalThis.rowforge));
