import { CASES } from './suite.js';

/** What `runSuite` returns when all is well. `generatesCode` shows that a runtime was as strict as the test meant. */
export const allPassed = ({ generatesCode }) => ({
  outcomes: Object.fromEntries(Object.keys(CASES).map((name) => [name, 'passed'])),
  generatesCode,
});
