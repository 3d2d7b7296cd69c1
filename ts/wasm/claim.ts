// What the two kinds of engine tell a call's budget of their memory.
import type { RowforgeError } from '../errors.js';
import type { Account } from '../memory.js';

export const PAGE_BYTES = 2 ** 16;
const MAX_PAGES = 2 ** 16;

interface Claimant {
  account: Account | undefined;
  failure?: RowforgeError | undefined;
}

/**
 * Counts the pages that an engine is about to use, and gives the number by which its memory may grow ahead of them. What an
 * earlier call left it with is not counted, so no outcome depends on the pool.
 */
export function claimPages(engine: Claimant, pages: number): number {
  const { account } = engine;
  if (!account) return MAX_PAGES;
  try {
    account.raiseTo(pages * PAGE_BYTES);
  } catch (error) {
    engine.failure = error as RowforgeError;
    throw error;
  }
  return Math.min(MAX_PAGES, Math.floor(account.budget.room / 8 / PAGE_BYTES));
}

/** Ends the counting. Returns whether the engine is small enough, beside the call's limit, to be kept for the next. */
export function releasePages(engine: Claimant): boolean {
  const { account } = engine;
  if (!account) return true;
  const isSmall = account.bytes <= account.budget.limit / 4;
  account.set(0);
  engine.account = undefined;
  return isSmall;
}
