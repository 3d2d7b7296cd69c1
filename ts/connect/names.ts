import { RowforgeError } from '../errors.js';
import { preview } from '../printable.js';

/**
 * The name of a table or a view. In a string, dots separate the catalog, the database and the table, and backticks
 * protect a part that has dots of its own. An array gives the parts exactly: use it for names that come from outside.
 *
 * @example
 * cluster.table('sales.flights');
 * cluster.table(['sales', nameFromUser]);
 */
export type TableName = string | readonly string[];

/** A part in backticks, or else everything up to the next dot. */
const PART = /(?:^|\.)(?:`((?:[^`]|``)*)`(?=\.|$)|([^.]*))/g;

/** Spark parses names as SQL. With every part in backticks, whatever a name holds is read as a name. */
export function quoteName(name: TableName): string {
  const parts: unknown = typeof name === 'string' ? splitName(name) : name;
  if (!Array.isArray(parts) || parts.length === 0 || parts.some((part) => typeof part !== 'string' || part === '')) {
    throw invalid(name, 'a name is a string or an array of strings, and none of its parts is empty');
  }
  // Spark expands ${env:HOME} and the like before it parses, inside backticks too, and has no escape for them.
  if (parts.some((part) => part.includes('${'))) throw invalid(name, "Spark would read its '${' as a variable");
  return parts.map((part) => `\`${part.replaceAll('`', '``')}\``).join('.');
}

function splitName(name: string): string[] {
  return Array.from(name.matchAll(PART), ([, quoted, bare]) => quoted?.replaceAll('``', '`') ?? bare);
}

function invalid(name: unknown, reason: string): RowforgeError {
  return new RowforgeError('INVALID_IDENTIFIER', `${preview(name)} cannot be a name in SQL: ${reason}.`, {
    value: name,
  });
}
