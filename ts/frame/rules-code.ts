// Conditions and rules are used by calls that cannot wait for `import()`, and are too large for every bundle of
// `createDataFrame`. So a Session supplies their code, and so does each entry point but that for a browser's bundler.
import { RowforgeError } from '../errors.js';
import type { RULES_CODE } from '../rules/index.js';

type RulesCode = typeof RULES_CODE;

let loadRules: (() => RulesCode) | undefined;

/** `load` is called only when the code is needed, and Node reads none of it before. */
export function useRules(load: () => RulesCode): void {
  loadRules = load;
}

export function rulesCode(): RulesCode {
  if (loadRules) return loadRules();
  throw new RowforgeError('UNSUPPORTED_OPERATION', 'in a bundle, conditions and rules need a Session.', {
    advice: 'Call new Session().createDataFrame.',
  });
}
