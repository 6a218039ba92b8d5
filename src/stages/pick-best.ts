import type { Message, Start, Templates, Ties } from '../formats/message.js'
import { Flag } from '../model/flags.js'
import type { EndLine, Score } from '../model/lines.js'
import { kindOf, type Template } from '../model/template.js'
import type { ScoreRule } from '../plugin/rules.js'
import { Tally } from '../report/tally.js'
import type { Budget } from '../spill/budget.js'
import type { Candidate } from './picking/candidate.js'
import { Contest } from './picking/contest.js'
import type { DuplicateSet } from './picking/duplicate-set.js'
import type { Explainer } from './picking/explainer.js'
import type { Ledger, LedgerSettings } from './picking/ledger.js'
import { LineLedger } from './picking/line-ledger.js'
import { type Pixel, pixelsOf } from './picking/pixel.js'
import { ReplayLedger } from './picking/replay-ledger.js'
import type { Run } from './plumbing/run.js'
import { type Handlers, isCutShort, type Stage, stage } from './plumbing/stage.js'

export interface PickBestSettings extends LedgerSettings {
  score: ScoreRule
  /** 0 where optical duplicates are not wanted. */
  opticalDistance: number
  explainer?: Explainer
  /** Is given the counts, or nothing if the stream was cut short. */
  report(tally: Tally | undefined): Promise<void>
}

/** Keeps the best template of each set (rules 4 to 8), within `budget`. Hands on nothing before the end. */
export function pickBest(settings: PickBestSettings, run: Run, budget: Budget): Stage {
  run.checkTempFolder()
  return stage((start) => new PickBest(start, settings, run, budget))
}

class PickBest implements Handlers {
  private readonly contest: Contest
  private readonly ledger: Ledger
  private readonly tally: Tally
  private hasWarnedOfNames = false

  constructor(
    private readonly start: Start,
    private readonly settings: PickBestSettings,
    private readonly run: Run,
    budget: Budget,
  ) {
    const share = budget.share(1 / 8)
    this.ledger = start.replay
      ? new ReplayLedger(settings, share)
      : new LineLedger(start, settings, share)
    this.contest = new Contest(budget.share(7 / 8))
    this.tally = new Tally(start, settings.mark, settings.opticalDistance > 0)
  }

  templates({ items, release }: Templates): [] {
    const pixels = this.settings.opticalDistance > 0 ? pixelsOf(items) : undefined
    for (let i = 0; i < items.length; i++) {
      const template = items[i]
      if (pixels && !pixels[i] && template.reads.length === 2) this.warnOfName(template)
      const { key } = template
      const score = key && this.settings.score(template, template.library!)
      const handle = this.ledger.enter(template, score)
      const candidate = key ? this.candidateOf(template, score!, handle, pixels?.[i]) : undefined
      if (candidate) this.contest.enter(candidate, key!)
      this.tally.addTemplate(template)
      this.settings.explainer?.notice(template, candidate)
    }
    release?.()
    return []
  }

  ties({ items }: Ties): [] {
    for (const tie of items) {
      this.ledger.tie?.(tie)
      if (tie.lead !== undefined) this.tally.addRecord(tie.library, tie.flag)
    }
    return []
  }

  async *finish(end: EndLine | undefined): AsyncGenerator<Message> {
    const { contest, ledger, tally, settings, run } = this
    if (this.start.replay) run.progress.begin('choosing survivors', contest.count)
    let settled = 0
    contest.settle(settings.opticalDistance, (set, major, minor) => {
      this.settle(set)
      settings.explainer?.inspect(set, major, minor)
      run.progress.tick((settled += set.size))
    })
    yield* ledger.close()
    tally.close(ledger.duplicateRecords, end?.dropped)
    await settings.report(isCutShort(this.start, end, tally.records) ? undefined : tally)
  }

  private candidateOf(
    template: Template,
    score: Score,
    handle: number,
    pixel: Pixel | undefined,
  ): Candidate {
    const { reads } = template
    const kind = kindOf(template)
    const needsName = this.ledger.needsNames || this.settings.explainer !== undefined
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
      name: needsName ? template.qnameAsJson : '',
    }
  }

  private warnOfName(template: Template): void {
    if (this.hasWarnedOfNames) return
    this.hasWarnedOfNames = true
    this.run.warn(
      `names like ${template.qnameAsJson} give no tile, x and y, so those pairs are never ` +
        'optical duplicates. Pass --optical-distance 0 to stop looking.',
    )
  }

  private settle(set: DuplicateSet): void {
    let optical = 0
    if (set.size > 1 || set.isEndTaken) {
      set.judge((member, verdict) => {
        this.ledger.record(member, verdict)
        if (verdict.isDuplicate) this.tally.addDuplicate(member.libraryId, member.kind === 'pair')
        if (verdict.isOptical) optical++
      })
    }
    const { kind, libraryId } = set.best!
    if (kind === 'pair') this.tally.addPairSet(libraryId, set.size, optical)
  }
}
