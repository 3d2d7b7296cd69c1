// All that the rest of rowforge calls of conditions and rules, through `rulesCode`.
import { filterBy, parseCondition } from '../conditions/index.js';
import { partVerifier, readWithRules, verifyData } from './read.js';

export const RULES_CODE = { filterBy, parseCondition, partVerifier, readWithRules, verifyData };
