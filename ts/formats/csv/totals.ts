// Tells a row of totals, or a statement's closing balance, by its label.
import { isValue } from './header.js';

const TOTAL = [
  'total(?:s|e|i|es|t)?|totaux|totaal|sum|summe|summen|summa|suma|gesamt(?:summe|betrag)?|insgesamt|zwischensumme',
  'razem|celkem|spolu|ukupno|összesen|yhteensä|i alt|toplam|итого|всего|всього|разом|σύνολο|합계|총계',
].join('|');
/** What may follow such a word. Any other makes a name of it, as in `Total Recall`. */
const OF_WHAT = 'amount|balance|value|debits?|credits?|transactions|g[eé]n[eé]rale?|geral|(?:for|of|des?|du|за) .*';
const BALANCE = [
  '(?:closing|ending|final|opening) balance|balance(?= ?:|$| carried)',
  '(?:end|eind|schluss|anfangs|slut|loppu)saldo|(?:neuer |alter )?kontostand|nouveau solde|utgående saldo',
  '(?:saldo|solde)(?= ?:|$| (?:final|końcowe|a[lmu] |per ))|konečný zůstatek|исходящий остаток|期末余额',
].join('|');
/** Chinese and Japanese put no space around it. */
const TOTAL_IN_HAN = '[合总總小][计計]';

const ANY_LABEL = new RegExp(`${TOTAL}|${BALANCE}|balance|saldo|solde|${TOTAL_IN_HAN}`, 'i');
const TOTAL_LABEL = new RegExp(
  `^(?:(?:grand |sub-? ?|sous-)?(?:${TOTAL})(?: ?[:(].*| (?:${OF_WHAT}))?|(?:\\S+ ){1,2}totals?:?|.{0,6}${TOTAL_IN_HAN}.{0,4})$`,
  'i',
);
const BALANCE_LABEL = new RegExp(`^(?:${BALANCE})`, 'i');

/** A quick test for a line of text. Most rows fail it, and need not be split. */
export const mayBeTotal = (line: string): boolean => ANY_LABEL.test(line);

export function isTotal(cells: readonly string[]): boolean {
  const texts = cells.map((cell) => cell.trim().replace(/^[#*] ?/, ''));
  const column = texts.findIndex((text) => text !== '' && !isValue(text));
  if (column < 0 || cells.length < 2) return false;
  // A balance may have a date before it. A row that starts with a date and `Total` is rather a payment for fuel.
  if (BALANCE_LABEL.test(texts[column])) return texts.some((text) => /\d/.test(text));
  return TOTAL_LABEL.test(texts[column]) && (column === 0 || texts[0] === '');
}
