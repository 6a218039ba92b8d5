import type { Progress } from '../../run/progress.js'
import { BeatenReads } from './beaten-reads.js'
import { DeferredSets } from './deferred-sets.js'
import type { Sets } from './sets.js'
import { SpillingMembers } from './spilling-members.js'
import type { TemplateSource } from './template-source.js'
import type { Candidate, RankedSet } from '../../model/candidate.js'
import type { SetTools } from '../../model/step.js'
import type { Verdict } from '../../model/verdict.js'
import type { Budgets } from '../../run/budgets.js'
import type { Steps } from '../../run/steps.js'

/**
 * The number of member lists that share the budget for one set: two for splitting into molecules,
 * two for optical clusters, and one for choosing the survivor.
 */
const MEMBER_LISTS = 5

/**
 * The total for the progress bar. Sets are read in order of the upper half of their fingerprint,
 * which is uniformly distributed between 0 and this value.
 */
const LAST_SET = 2 ** 48

/** What the caller provides: replayer.ts in a replay, and run-on-lines.ts otherwise. */
export interface SetSetting {
  verdicts: { record(member: Pick<Candidate, 'order' | 'handle'>, verdict: Verdict): void }
  templates: TemplateSource
  budgets: Budgets
  progress: Progress
}

/**
 * Takes each set through the steps that split it and choose its survivors, and records the verdicts.
 * A pick needs whole templates, so its sets wait for a second round, after those have been loaded.
 */
export async function settleSets(sets: Sets, steps: Steps, setting: SetSetting): Promise<void> {
  const { verdicts, templates, budgets, progress } = setting
  const { reports, pick } = steps
  const needsEverySet = steps.any('needsEverySet')
  const deferred = new DeferredSets(budgets.deferredSets)
  const beatenReads = sets.hasNames ? new BeatenReads(budgets.beatenReads) : undefined
  let templatesOf: Awaited<ReturnType<TemplateSource['load']>> | undefined
  let [major, minor, slot] = [0, 0, 0]

  function begin(nextMajor: number, nextMinor: number): void {
    major = nextMajor
    minor = nextMinor
    progress.tick(major)
    for (const report of reports) report.onKey?.(major, minor)
  }

  function onSet(set: RankedSet): void {
    if (pick && set.size > 1 && !set.losesToPair) {
      const ranked = set.ranked(pick.limit)
      if (!templatesOf) {
        for (const member of ranked) templates.want(member, slot++)
        return deferred.add(set, major, minor)
      }
      set.keep(pick.pick(ranked, templatesOf(ranked), set.size))
    }
    if (set.size > 1 || set.losesToPair || needsEverySet) record(set)
    for (const report of reports) report.onSet?.(set)
  }

  function record(set: RankedSet): void {
    set.forEach((member, verdict) => {
      if (beatenReads && set.losesToPair) beatenReads.addLoneRead(member, verdict, set.winner!)
      else verdicts.record(member, verdict)
      if (member.kind === 'pair') beatenReads?.addPair(member, verdict)
      for (const report of reports) report.onVerdict?.(member, verdict)
    })
  }

  const tools: SetTools = {
    newMembers: () => new SpillingMembers(budgets.oneSet.share(1 / MEMBER_LISTS)),
    umiTableBytes: budgets.umiTable.bytes,
  }
  const choice = steps.all('survivor')[0].open(onSet, tools)
  const handler = steps.all('split').reduceRight((next, step) => step.open(next, tools), choice)
  progress.begin('choosing survivors', LAST_SET)
  sets.read(handler, !needsEverySet, begin)
  if (slot > 0) {
    templatesOf = await templates.load(budgets.sets)
    progress.begin('picking survivors', LAST_SET)
    deferred.read(choice, begin)
  }
  beatenReads?.resolve((loneRead, verdict, winnerHandle) => {
    verdicts.record(loneRead, verdict)
    for (const report of reports) report.onFinalWinner?.(winnerHandle, verdict.duplicateOf)
  })
}
