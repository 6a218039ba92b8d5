// How --memory is shared. What does not fit in its share goes to the temp folder.
import type { Budget } from '../spill/budget.js'

const SHARES = {
  /** In a replay all the stages hold their rows at the same time, so they share one budget. */
  replay: {
    waitingMates: 15 / 64, // whole records, but few of them if the input is sorted or grouped
    nonPrimaryRecords: 9 / 64,
    sets: 27 / 64, // a row for every template; once those are read, the templates for --pick
    verdicts: 5 / 64, // rows only for non-primary records, and where tags are written
    beatenReads: 1 / 64, // this and the next two are written and read once, so spilling is cheap
    deferredSets: 1 / 64,
    wantedTemplates: 1 / 64,
    oneSet: 5 / 64, // few sets are large
    umiTable: 24 / 64, // reuses the first two shares, which are free by then
    lines: 0,
  },
  /** The shares of one stage: pair-group has the first three, and pick-best the others. */
  lines: {
    lines: 8 / 16, // every record, which soon outgrows any budget
    waitingMates: 5 / 16,
    nonPrimaryRecords: 3 / 16,
    sets: 13 / 32,
    verdicts: 1 / 8,
    beatenReads: 1 / 32,
    deferredSets: 1 / 32,
    wantedTemplates: 1 / 32,
    oneSet: 1 / 8,
    umiTable: 2 / 8,
  },
}

/**
 * Three stages hold lines: pair-group, pick-best and sam-write. When they run in one process, each
 * gets this fraction of the budget.
 */
export const SHARE_OF_A_STAGE = 1 / 3

export type Budgets = Record<keyof typeof SHARES.replay, Budget>

export function budgetsFor(way: keyof typeof SHARES, budget: Budget): Budgets {
  const entries = Object.entries(SHARES[way]).map(([name, share]) => [name, budget.share(share)])
  return Object.fromEntries(entries) as Budgets
}
