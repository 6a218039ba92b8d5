import type { Message, Start, Templates, Ties } from '../engine/run/message.js'
import type { Run } from '../engine/run/run.js'
import { type Handlers, isCutShort, stage } from '../engine/run/stage.js'
import type { VerdictSettings, VerdictStore } from '../engine/run/verdicts.js'
import { VerdictBits } from '../engine/second-pass/verdict-bits.js'
import { VerdictLines } from '../engine/wire/verdict-lines.js'
import { Flag } from '../model/flags.js'
import type { EndLine, Score } from '../model/lines.js'
import { kindOf, type Template } from '../model/template.js'
import { loadScoreRule, type ScoreRule } from '../plugin/rules.js'
import { Counts } from '../report/counts.js'
import type { Budget } from '../spill/budget.js'
import { stringify } from '../util/json.js'
import type { Candidate, Spot } from './pick-best/candidate.js'
import type { DuplicateSet } from './pick-best/duplicate-set.js'
import { DEFAULT_OPTICAL_DISTANCE, OPTIONS } from './pick-best/options.js'
import { openReports, type Reports } from './pick-best/reports.js'
import { Sets } from './pick-best/sets.js'
import { defineStage } from './table/definition.js'

interface Picking extends VerdictSettings, Reports {
  score: ScoreRule
  /** 0 where optical duplicates are not wanted. */
  opticalDistance: number
}

/** Keeps the best template of each set (rules 4 to 8), within its budget. Hands on nothing before the end. */
export const pickBest = defineStage({
  name: 'pick-best',
  summary: 'Keep the best template of each key.',
  example: 'pick-best keyed.ndjson --mark --score mapq',
  options: OPTIONS,
  takes: ['keyed'],
  memory: { replay: 5 / 8, lines: 1 / 3 },
  uses: ['memory', 'tmpDir', 'quiet'],
  async build(settings, run, budget) {
    const isOpticalNeeded = settings.tagDuplicates || settings.metrics !== undefined
    const opticalDistance =
      settings.opticalDistance ?? (isOpticalNeeded ? DEFAULT_OPTICAL_DISTANCE : 0)
    const score = await loadScoreRule(settings.score)
    const picking = { ...settings, score, opticalDistance, ...openReports(settings, run) }
    run.checkTempFolder()
    return stage((start) => new PickBest(start, picking, run, budget))
  },
})

class PickBest implements Handlers {
  private readonly sets: Sets
  private readonly store: VerdictStore
  private readonly counts: Counts
  private hasWarnedOfNames = false

  constructor(
    private readonly start: Start,
    private readonly settings: Picking,
    private readonly run: Run,
    budget: Budget,
  ) {
    const share = budget.share(1 / 8)
    this.store = start.replay
      ? new VerdictBits(settings, share)
      : new VerdictLines(start, settings, share)
    this.sets = new Sets(budget.share(7 / 8))
    this.counts = new Counts(start, settings.mark, settings.opticalDistance > 0)
  }

  templates({ items, release }: Templates): [] {
    for (const template of items) {
      const spot = this.spotOf(template)
      const { key } = template
      const score = key && this.settings.score.apply(template, template.library!)
      const handle = this.store.enter(template, score)
      const candidate = key ? this.candidateOf(template, score!, handle, spot) : undefined
      if (candidate) this.sets.enter(candidate, key!)
      this.counts.addTemplate(template)
      this.settings.explainer?.notice(template, candidate)
    }
    release?.()
    return []
  }

  ties({ items }: Ties): [] {
    for (const tie of items) {
      this.store.tie?.(tie)
      if (tie.lead !== undefined) this.counts.addRecord(tie.library, tie.flag)
    }
    return []
  }

  async *finish(end: EndLine | undefined): AsyncGenerator<Message> {
    const { sets, store, counts, settings, run } = this
    if (this.start.replay) run.progress.begin('choosing survivors', sets.count)
    let settled = 0
    sets.settle(settings.opticalDistance, (set, major, minor) => {
      this.settle(set)
      settings.explainer?.inspect(set, major, minor)
      run.progress.tick((settled += set.size))
    })
    yield* store.close()
    counts.close(store.duplicateRecords, end?.dropped)
    yield* settings.report(isCutShort(this.start, end, counts.records) ? undefined : counts)
  }

  private candidateOf(
    template: Template,
    score: Score,
    handle: number,
    pixel: Spot | undefined,
  ): Candidate {
    const { reads } = template
    const kind = kindOf(template)
    const needsName = this.store.needsNames || this.settings.explainer !== undefined
    const first = reads[0]
    const last = reads[reads.length - 1]
    return {
      kind,
      libraryId: template.library!.id,
      hasFailedQc: ((first.flag | last.flag) & Flag.FailedQc) !== 0,
      score,
      order: Math.min(first.index, last.index),
      handle,
      pixel,
      name: needsName ? stringify(template.qname) : '',
    }
  }

  private spotOf(template: Template): Spot | undefined {
    const { reads } = template
    if (this.settings.opticalDistance === 0 || reads.length !== 2) return undefined
    const { pixel } = reads[0]
    if (!pixel) return void this.warnOfName(template)
    const read = reads[1].flag & Flag.First ? reads[1] : reads[0]
    return { ...pixel, group: read.readGroup.code ^ (read.strand === '+' ? 0 : 1) }
  }

  private warnOfName(template: Template): void {
    if (this.hasWarnedOfNames) return
    this.hasWarnedOfNames = true
    this.run.warn(
      `names like ${stringify(template.qname)} give no tile, x and y, so those pairs are never ` +
        'optical duplicates. Pass --optical-distance 0 to stop looking.',
    )
  }

  private settle(set: DuplicateSet): void {
    let optical = 0
    if (set.size > 1 || set.isEndTaken) {
      set.judge((member, verdict) => {
        const { winner, setSize } = verdict
        // A BAM integer has 32 bits, so DI wraps there.
        const setId = member.kind === 'pair' && setSize > 1 ? winner!.order % 2 ** 32 : undefined
        this.store.record(member, {
          ...verdict,
          winnerName: winner?.name ?? '',
          setId,
          molecule: 0,
          strand: undefined,
        })
        if (verdict.isDuplicate) this.counts.addDuplicate(member.libraryId, member.kind === 'pair')
        if (verdict.isOptical) optical++
      })
    }
    const { kind, libraryId } = set.best!
    if (kind === 'pair') this.counts.addPairSet(libraryId, set.size, optical)
  }
}
