// All that the rest of rowforge calls of conditions and rules, through `rulesCode`.
import { withRulesEngine } from '../wasm/rules-engine.js';

export const RULES_CODE = { withRulesEngine };
