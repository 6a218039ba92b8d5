// How --memory is shared. What does not fit in its share goes to the temp folder.
import type { Budget } from '../spill/budget.js'

/** In 64ths. In a replay all the stages hold their rows at the same time, so they share one budget. */
const REPLAY = {
  waitingMates: 15, // whole records, but few of them if the input is sorted or grouped
  nonPrimaryRecords: 9,
  sets: 27, // a row for every template; once those are read, the whole templates of sets
  verdicts: 5, // rows only for non-primary records, and where tags are written
  loneReadsThatLost: 1, // this and the next two are written and read once, so spilling is cheap
  waitingSets: 1,
  requests: 1,
  oneSet: 5, // few sets are large
  store: 0, // the sorted runs of --sort
  lines: 0,
}

const SHARES = {
  replay: REPLAY,
  /** The shares of one stage: pair-group has the first three, and pick-best the others and the UMI table. */
  lines: {
    lines: 32, // every record, which soon outgrows any budget
    waitingMates: 20,
    nonPrimaryRecords: 12,
    sets: 22,
    verdicts: 6,
    loneReadsThatLost: 2,
    waitingSets: 2,
    requests: 2,
    oneSet: 6,
    store: 0,
  },
  sortingReplay: { ...REPLAY, waitingMates: 12, nonPrimaryRecords: 4, sets: 19, store: 16 },
}

/**
 * Three stages hold lines: pair-group, pick-best and sam-write. When they run in one process, each
 * gets this fraction of the budget.
 */
export const SHARE_OF_A_STAGE = 1 / 3

/**
 * The table of one set's UMIs cannot spill, so it gets the same share of the whole in every way of
 * running. It reuses the memory of the join phase, which is over by then.
 */
export const SHARE_OF_UMI_TABLE = 24 / 64

export type Budgets = Record<keyof typeof REPLAY, Budget>

export function budgetsFor(way: keyof typeof SHARES, budget: Budget): Budgets {
  const shares = Object.entries(SHARES[way])
  return Object.fromEntries(
    shares.map(([name, share]) => [name, budget.share(share / 64)]),
  ) as Budgets
}
