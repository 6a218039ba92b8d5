import type { Message, Prepared, Start, Templates, Ties } from '../engine/run/message.js'
import type { Run } from '../engine/run/run.js'
import { type Handlers, isCutShort, stage } from '../engine/run/stage.js'
import type { VerdictStore } from '../engine/run/verdicts.js'
import { VerdictBits } from '../engine/second-pass/verdict-bits.js'
import { Sets } from '../engine/sets/sets.js'
import { VerdictLines } from '../engine/wire/verdict-lines.js'
import type { SetHandler, SettledSet } from '../model/candidate.js'
import type { EndLine } from '../model/lines.js'
import { Counts } from '../report/counts.js'
import { pickingWarnings } from '../report/picking-warnings.js'
import type { TemplateCounts } from '../report/template-counts.js'
import type { Budget } from '../spill/budget.js'
import { Candidates, loadScoreRules, type ScoreRules } from './pick-best/candidates.js'
import { MoleculeSplit } from './pick-best/molecules.js'
import { OpticalSplit } from './pick-best/only-optical.js'
import {
  clusteringOf,
  opticalDistanceOf,
  OPTIONS,
  type PickBestSettings,
  refuseWithoutUmis,
} from './pick-best/options.js'
import { openReports, type Reports } from './pick-best/reports.js'
import { SurvivorChoice } from './pick-best/survivor.js'
import { defineStage } from './table/definition.js'

/**
 * Keeps the best template of each set (rules 4 to 8 and 12 to 16), within its budget. It hands on
 * nothing before the end. The choice itself is in pick-best/survivor.ts.
 */
export const pickBest = defineStage({
  name: 'pick-best',
  summary: 'Keep the best template of each key.',
  example: `pick-best keyed.ndjson --mark --score 't => -t.reads[0].tags.NM' --tie-break total-quality`,
  options: OPTIONS,
  takes: ['keyed'],
  memory: { replay: 5 / 8, lines: 1 / 3 },
  uses: ['memory', 'tmpDir', 'quiet'],
  async build(settings, run, budget) {
    opticalDistanceOf(settings)
    const rules = await loadScoreRules(settings)
    const reports = openReports(settings, rules, run)
    run.checkTempFolder()
    const isPure = [rules.score, ...rules.tieBreaks].every((rule) => rule.isPure)
    return {
      ...stage((start) => new PickBest(start, { settings, rules, reports, run, budget }).setup()),
      needsMainThread: !isPure || settings.tagMolecules || reports.explainer !== undefined,
    }
  },
})

interface Picking {
  settings: PickBestSettings
  rules: ScoreRules
  reports: Reports
  run: Run
  budget: Budget
}

class PickBest implements Handlers {
  private readonly store: VerdictStore
  private readonly sets: Sets
  private readonly counts: Counts
  private readonly candidates: Candidates
  private opticalSplit: OpticalSplit | undefined

  constructor(
    private readonly start: Start,
    private readonly picking: Picking,
  ) {
    const { settings, rules, reports, budget } = picking
    const share = budget.share(1 / 8)
    const store: VerdictStore = start.replay
      ? new VerdictBits(settings, share)
      : new VerdictLines(start, settings, share)
    const needsNames = store.needsNames || reports.explainer !== undefined
    this.store = store
    this.sets = new Sets(budget.share(start.replay ? 6 / 8 : 4 / 8), needsNames)
    this.counts = new Counts(start, settings.mark, opticalDistanceOf(settings) > 0)
    this.candidates = new Candidates(rules, settings, {
      header: start.header,
      sets: this.sets.writer,
      counts: this.counts.templates,
      handleOf: (template, score) => store.enter(template, score),
      needsNames,
    })
  }

  async setup(): Promise<this> {
    await this.candidates.setup((message) => this.picking.run.warn(message))
    return this
  }

  templates({ items, release }: Templates): [] {
    const { explainer } = this.picking.reports
    for (const template of items) {
      const candidate = this.candidates.enter(template)
      explainer?.notice(template, candidate)
    }
    release?.()
    return []
  }

  prepared({ setRows, templateCounts }: Prepared): [] {
    this.sets.addRows(setRows)
    this.counts.addTemplates(templateCounts as TemplateCounts)
    return []
  }

  ties({ items }: Ties): [] {
    for (const tie of items) {
      this.store.tie?.(tie)
      if (tie.lead !== undefined) this.counts.templates.addRecord(tie.library, tie.flag)
    }
    return []
  }

  async *finish(end: EndLine | undefined): AsyncGenerator<Message> {
    const { start, store, counts } = this
    const { settings, rules, reports, run } = this.picking
    const isCut = isCutShort(start, end, counts.records)
    if (!isCut && counts.hasReads && !counts.hasUmis) refuseWithoutUmis(settings, start.name)
    if (start.replay) run.progress.begin('choosing survivors', counts.members)
    // Most sets have one member, and unless something is to be said of it, counting it is enough.
    const skipsSingles = !settings.tagMolecules && !reports.explainer && counts.areAllAskedAlike
    this.sets.read(this.handler(), skipsSingles, (major, minor) =>
      reports.explainer?.beginSet(major, minor),
    )
    yield* store.close()
    counts.close(store.duplicateRecords, end)
    for (const warning of pickingWarnings(counts, rules, settings.onlyOptical)) run.warn(warning)
    yield* reports.report(counts, isCut)
  }

  /** A set may be split into molecules, and those into optical clusters. Each part has a survivor. */
  private handler(): SetHandler {
    const { counts } = this
    const { settings, reports, run, budget } = this.picking
    const distance = opticalDistanceOf(settings)
    const share = budget.share(1 / 8 / (1 + Number(settings.onlyOptical) + Number(counts.hasUmis)))
    let handler: SetHandler = new SurvivorChoice(distance, share, (set) => this.settle(set))
    if (settings.onlyOptical) {
      handler = this.opticalSplit = new OpticalSplit(distance, share, handler)
    }
    if (!counts.hasUmis) return handler
    // By now no other stage holds anything.
    const tableBytes = run.budget.bytes - (this.start.replay ? 1 : 6 / 8) * budget.bytes
    return new MoleculeSplit(
      { ...clusteringOf(settings), tableBytes, counts, explainer: reports.explainer },
      share,
      handler,
    )
  }

  private settle(set: SettledSet): void {
    const { store, counts } = this
    const { settings, reports, run } = this.picking
    const { size, best, winner } = set
    let optical = 0
    if (size > 1 || set.isBeaten || settings.tagMolecules) {
      set.forEach((member, isDuplicate, isOptical) => {
        const isPair = member.kind === 'pair'
        store.record(member, {
          isDuplicate,
          isOptical,
          setSize: size,
          winnerName: winner?.name ?? '',
          // A BAM integer has 32 bits, so DI wraps there.
          setId: isPair && size > 1 ? best.setId >>> 0 : undefined,
          molecule: this.opticalSplit?.firstOrder ?? best.order,
          strand: member.strand,
        })
        if (isDuplicate) counts.addDuplicate(member.libraryId, isPair)
        if (isOptical && isPair) optical++
      })
    }
    counts.addSet(set, optical)
    reports.explainer?.showSet(set)
    run.progress.tick(counts.settled)
  }
}
