import { viewOfRows } from './check.js';

/** rowforge as a contender. `call` returns a DataFrame, every row of which is checked. */
export const ours = (call, name = 'rowforge', role = 'ours') => ({
  name,
  role,
  ways: { 'default options': call },
  view: (frame) => viewOfRows(frame.toObjects()),
});
