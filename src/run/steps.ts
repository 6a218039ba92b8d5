import type { Alignment } from '../model/alignment.js'
import type { Candidate } from '../model/candidate.js'
import type { Library } from '../model/header.js'
import type { Stats } from '../model/stats.js'
import type { Ending, Step } from '../model/step.js'
import type { Template } from '../model/template.js'
import { addCounts, takeCounts } from '../util/counts.js'

type StepKind = Step['kind']
type StepOf<Wanted extends StepKind> = Extract<Step, { kind: Wanted }>

const ORDER: StepKind[] = [
  'alignment',
  'join',
  'template',
  'score',
  'split',
  'survivor',
  'pick',
  'exempt',
  'tags',
  'report',
]

/** Steps, whose kinds must follow ORDER. Every way of running applies them through this class. */
export class Steps {
  readonly join: StepOf<'join'> | undefined
  readonly score: StepOf<'score'> | undefined
  readonly pick: StepOf<'pick'> | undefined
  readonly templateSteps: StepOf<'template'>[]
  readonly tagSteps: StepOf<'tags'>[]
  readonly reports: StepOf<'report'>[]
  private readonly exemptSteps: StepOf<'exempt'>[]
  private readonly alignmentSteps: StepOf<'alignment'>[]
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
    // A step listed out of order would see different data in a replay than in a chain.
    const late = list.find((step, i) => i > 0 && rankOf(step) < rankOf(list[i - 1]))
    if (late) {
      throw new Error(`a ${late.kind} step comes too late: the order is ${ORDER.join(', ')}`)
    }
    this.alignmentSteps = this.all('alignment')
    this.join = this.all('join')[0]
    this.templateSteps = this.all('template')
    this.score = this.all('score')[0]
    this.pick = this.all('pick')[0]
    this.exemptSteps = this.all('exempt')
    this.tagSteps = this.all('tags')
    this.reports = this.all('report')
  }

  all<Wanted extends StepKind>(kind: Wanted): StepOf<Wanted>[] {
    return this.list.filter((step): step is StepOf<Wanted> => step.kind === kind)
  }

  any(trait: 'hasState' | 'needsEverySet' | 'needsNames'): boolean {
    return this.list.some((step) => step[trait])
  }

  applyTo(alignments: readonly Alignment[]): void {
    for (const step of this.alignmentSteps) {
      for (let i = 0; i < alignments.length; i++) step.apply(alignments[i])
    }
  }

  /** Runs the template steps. Returns false, and counts the template, if one of them drops it. */
  keeps(template: Template): boolean {
    for (const step of this.templateSteps) {
      if (step.keeps(template)) continue
      this.dropped.templates++
      this.dropped.records += template.primaries.length
      for (const other of this.ofProcess) {
        if (other.kind === 'report') other.onDropped?.(template, step.name)
      }
      return false
    }
    return true
  }

  /** Scores a template that was kept. Returns `undefined` if it has no key. */
  candidateOf(template: Template): Candidate | undefined {
    const candidate = template.key === null ? undefined : this.score!.candidateOf(template)
    for (const report of this.reports) report.onTemplate?.(template, candidate)
    return candidate
  }

  /** Whether a record is exempt from being a duplicate, even if its template is one. */
  exempts(record: Pick<Alignment, 'flag' | 'isPlaced'>): boolean {
    for (const step of this.exemptSteps) if (step.exempts(record)) return true
    return false
  }

  countNonPrimary(flag: number, library: Library, isKept: boolean): void {
    if (!isKept) this.dropped.records++
    else for (const report of this.reports) report.onNonPrimary?.(flag, library)
  }

  /** What this copy of the steps has counted since the last call, for `addCounts` of another copy. */
  takeCounts(): object {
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
      addCounts(total, takeCounts(this.dropped))
    }
    let stats: Stats | undefined
    for (; this.finished < this.list.length; this.finished++) {
      const step = this.list[this.finished]
      if (rankOf(step) > ORDER.indexOf(kind)) break
      stats = (await step.finish?.(ending)) ?? stats
    }
    return stats
  }

  private get counts(): object {
    return [this.dropped, ...this.list.map(({ counts }) => counts)]
  }
}

function rankOf({ kind }: Step): number {
  return ORDER.indexOf(kind)
}
