import type { Alignment } from '../model/alignment.js'
import type { Candidate } from '../model/candidate.js'
import { type Edit, isReplaced } from '../model/edit.js'
import { Flag } from '../model/flags.js'
import type { Library } from '../model/header.js'
import type { Stats } from '../model/stats.js'
import {
  type Ending,
  type Needs,
  type Step,
  STEP_KINDS,
  type StepKind,
  type StepOf,
} from '../model/step.js'
import type { Template } from '../model/template.js'
import { addCounts, takeCounts } from '../util/counts.js'

/** What the flag steps say of a record, before its template's verdict is known. */
export const enum FlagRule {
  Exempt = 1,
  OmittedIfKept = 2,
  OmittedIfDuplicate = 4,
  OmittedIfOptical = 8,
}

/** One thread's copy of a list of steps. Every way of running applies them through this class. */
export class Steps {
  readonly join: StepOf<'join'> | undefined
  readonly score: StepOf<'score'> | undefined
  readonly tagSteps: StepOf<'tags'>[]
  readonly reports: StepOf<'report'>[]
  /** Whether a tag step may ask for verdicts. */
  readonly needsVerdicts: boolean
  /** Whether any step sees records after the first pass. */
  readonly seeRecordsAgain: boolean
  private readonly alignmentSteps: StepOf<'alignment'>[]
  private readonly templateSteps: StepOf<'template'>[]
  private readonly flagSteps: StepOf<'flag'>[]
  private readonly dropped = { templates: 0, records: 0 }
  private finished = 0

  /**
   * `ofProcess` lists the steps of all the stages in this process. The report steps among them are
   * notified of each dropped template.
   */
  constructor(
    private readonly list: readonly Step[],
    private readonly ofProcess = list,
  ) {
    this.alignmentSteps = this.all('alignment')
    this.join = this.all('join')[0]
    this.templateSteps = this.all('template')
    this.score = this.all('score')[0]
    this.flagSteps = this.all('flag')
    this.tagSteps = this.all('tags')
    this.reports = this.all('report')
    this.needsVerdicts = this.tagSteps.some(({ onlyRemoves }) => !onlyRemoves)
    this.seeRecordsAgain = this.tagSteps.length > 0 || this.all('wholeSet').length > 0
  }

  all<Kind extends StepKind>(kind: Kind): StepOf<Kind>[] {
    return this.list.filter((step): step is StepOf<Kind> => step.kind === kind)
  }

  any(need: keyof Needs): boolean {
    return this.list.some((step) => step[need])
  }

  applyTo(record: Alignment): void {
    const steps = this.alignmentSteps
    for (let i = 0; i < steps.length; i++) steps[i].apply(record)
    checkEarlyEdit(record.edit)
  }

  /** Runs the template steps. Returns false, and counts the template, if one of them drops it. */
  keeps(template: Template): boolean {
    const steps = this.templateSteps
    for (let i = 0; i < steps.length; i++) {
      if (!steps[i].keeps(template)) return this.drop(template, steps[i].name)
    }
    const { primaries } = template
    for (let i = 0; i < primaries.length; i++) checkEarlyEdit(primaries[i].edit)
    return true
  }

  /** Scores a template that was kept. Returns `undefined` if it has no key. */
  candidateOf(template: Template): Candidate | undefined {
    const candidate = template.key === null ? undefined : this.score!.candidateOf(template)
    for (let i = 0; i < this.reports.length; i++) this.reports[i].onTemplate?.(template, candidate)
    return candidate
  }

  /** Returns the FlagRule bits of a record. */
  flagRulesOf(record: Alignment): number {
    let rules = 0
    for (let i = 0; i < this.flagSteps.length; i++) {
      const step = this.flagSteps[i]
      if (step.exempts?.(record)) rules |= FlagRule.Exempt
      if (!step.omits) continue
      if (step.omits(record.flag & ~Flag.Duplicate, false)) rules |= FlagRule.OmittedIfKept
      if (step.omits(record.flag | Flag.Duplicate, false)) rules |= FlagRule.OmittedIfDuplicate
      if (step.omits(record.flag | Flag.Duplicate, true)) rules |= FlagRule.OmittedIfOptical
    }
    return rules
  }

  countNonPrimary(flag: number, library: Library, isKept: boolean): void {
    if (!isKept) this.dropped.records++
    else for (const report of this.reports) report.onNonPrimary?.(flag, library)
  }

  /** What this copy of the steps has counted since the last call, for `addCounts` of another copy. */
  takeCounts(): object | undefined {
    return takeCounts(this.counts)
  }

  addCounts(counts: object): void {
    addCounts(this.counts, counts)
  }

  /**
   * Calls `finish` on each unfinished step, up to and including the steps of this kind. Returns the
   * stats, if one of those steps returned them.
   */
  async finishThrough(kind: StepKind, ending: Ending): Promise<Stats | undefined> {
    if (ending.endLine && this.dropped.templates > 0) {
      const total = (ending.endLine.dropped ??= { templates: 0, records: 0, unmated: 0 })
      addCounts(total, takeCounts(this.dropped)!)
    }
    let stats: Stats | undefined
    for (; this.finished < this.list.length; this.finished++) {
      const step = this.list[this.finished]
      if (STEP_KINDS.indexOf(step.kind) > STEP_KINDS.indexOf(kind)) break
      stats = (await step.finish?.(ending)) ?? stats
    }
    return stats
  }

  private drop(template: Template, by: string): false {
    this.dropped.templates++
    this.dropped.records += template.primaries.length
    for (const step of this.ofProcess) if (step.kind === 'report') step.onDropped?.(template, by)
    return false
  }

  private get counts(): object {
    return [this.dropped, ...this.list.map(({ counts }) => counts)]
  }
}

/** A replay joins records by the read group that they came with, and flags them by their verdicts. */
function checkEarlyEdit(edit: Edit | undefined): void {
  if (!edit) return
  const { tags, omit, duplicate } = edit
  if (omit === undefined && duplicate === undefined && !(tags && isReplaced('RG', tags))) return
  throw new Error('only a tag step may change RG, and no step may flag or omit a record by an edit')
}
