// --explain: tracks the templates with a given name, or the sets at a given position, and reports
// their verdicts.
import type { Candidate, RankedSet, UmiLink } from '../model/candidate.js'
import type { DedupKey } from '../model/key.js'
import type { EndLine } from '../model/lines.js'
import type { ReportStep, SetFingerprint } from '../model/step.js'
import type { Template } from '../model/template.js'
import { setOf } from '../phases/group/sets.js'
import { DedupError } from '../util/errors.js'
import { counted } from '../util/numbers.js'
import { describeSet, nameOf, type Ranking, type Standing, standingOf } from './describe-set.js'
import {
  describeDropped,
  describeJoinedKeys,
  describeKey,
  describeUmis,
  describeWithoutSet,
  isFlagged,
  paragraph,
} from './describe-template.js'
import { ExplainQuery, MAX_EXPLAINED } from './explain-query.js'

/**
 * One thing that a query found: the finished lines of a template in no set, or a set that is being
 * watched.
 */
type Answer = { index: number; lines: string[] } | Watch

/** A set that a query waits for, and the template that it asked about, if it asked for one. */
interface Watch {
  /** The index of that template, or else the lowest among those of the set that the query has found. */
  index: number
  template: Candidate | undefined
  library: Template['library']
  /** The key that was asked about. Without a tolerance, every template of the set has it. */
  key: DedupKey
  /** The keys of the set's templates, by their text. There are several where sets have joined. */
  keys: Map<string, { key: DedupKey; count: number }>
  umiLines: string[]
  /** One for each molecule or optical cluster of the set, up to one more than MAX_EXPLAINED. */
  standings: Standing[]
}

export class Explainer implements ReportStep {
  readonly kind = 'report'
  readonly hasState = true
  readonly needsEverySet = true
  readonly needsNames = true
  readonly needsNearKeys = true
  private readonly queries: ExplainQuery<Answer>[]
  /** The sets that queries wait for, by the two halves of the hash of their library and key. */
  private readonly watches = new Map<number, Map<number, Watch[]>>()
  /** The watches of the set that is being decided. */
  private current: Watch[] | undefined
  /** The drawing of the molecule that was collapsed last, until its `onSet`. */
  private copyLines: string[] = []
  private readonly lostToPairs: Standing[] = []
  private isInputMarked = false

  constructor(
    texts: readonly string[],
    private readonly ranking: Ranking,
  ) {
    this.queries = texts.map((text) => new ExplainQuery<Answer>(text))
  }

  get isWatching(): boolean {
    return this.current !== undefined
  }

  onTemplate(template: Template, candidate: Candidate | undefined): void {
    this.isInputMarked ||= isFlagged(template)
    this.forEachQuery(template, (query, isNamed) => {
      const { key, library, index } = template
      const lines = describeWithoutSet(template, candidate, this.ranking)
      if (lines) return void query.addTemplate({ index, lines })
      const named = isNamed ? candidate : undefined
      const watch = {
        index,
        template: named,
        library,
        key: key!,
        keys: new Map(),
        umiLines: [],
        standings: [],
      }
      if (isNamed && !query.addTemplate(watch)) return
      if (this.addWatch(setOf(library!.id, key!), watch) && !isNamed) query.sets.push(watch)
    })
  }

  onDropped(template: Template, by: string): void {
    this.forEachQuery(template, (query) =>
      query.addTemplate({ index: template.index, lines: describeDropped(template, by) }),
    )
  }

  onSetsJoined(set: SetFingerprint, taker: SetFingerprint): void {
    for (const watch of this.watches.get(set.major)?.get(set.minor) ?? []) {
      this.addWatch(taker, watch)
    }
  }

  onVerdict({ key }: Candidate): void {
    if (!key) return
    for (const { keys } of this.current ?? []) {
      const { text } = key
      keys.set(text, { key, count: (keys.get(text)?.count ?? 0) + 1 })
    }
  }

  onKey(major: number, minor: number): void {
    this.current = this.watches.get(major)?.get(minor)
  }

  showUmis(links: Iterable<UmiLink>): void {
    const asked = this.current!.map(({ template }) => template?.umi)
    const lines = describeUmis(links, asked)
    for (const watch of this.current!) watch.umiLines = lines
  }

  showCopies(lines: string[]): void {
    this.copyLines = lines
  }

  onSet(set: RankedSet): void {
    for (const { template, standings } of this.current ?? []) {
      const standing =
        standings.length <= MAX_EXPLAINED &&
        standingOf(template ?? set.picked?.[0] ?? set.best, set)
      if (!standing) continue
      standing.copyLines = this.copyLines
      standings.push(standing)
      if (standing.losesToPair) this.lostToPairs.push(standing)
    }
    if (this.copyLines.length > 0) this.copyLines = []
  }

  onFinalWinner(id: number, name: string): void {
    for (const standing of this.lostToPairs) {
      if (standing.winner.id === id) standing.winner = { ...standing.winner, name }
    }
  }

  /**
   * The whole explanation. It warns of each query that found nothing, and throws if none found
   * anything.
   */
  text(inputName: string, warn: (message: string) => void, endLine: EndLine | undefined): string {
    const dropped = endLine?.dropped?.templates
    const hint = dropped
      ? ` In a chain, it may be among the ${counted(dropped, 'template')} that pair-group dropped.`
      : ''
    const ofPart = endLine?.complete === false ? 'in the part that --head or --region read, ' : ''
    const unanswered = this.queries
      .filter(({ answers }) => answers.length === 0)
      .map((query) => ofPart + query.whyUnanswered)
    if (unanswered.length === this.queries.length) {
      throw new DedupError(inputName, {
        cause: unanswered.join('; '),
        remedy: `Give --explain a whole QNAME, or RNAME:POS of an unclipped 5' end, which on the reverse strand is a read's last position.${hint}`,
      })
    }
    for (const cause of unanswered) warn(`${cause}.`)
    return this.queries
      .flatMap(({ answers, unshownCount }) => [
        ...answers.map((answer) => this.linesOf(answer)),
        unshownCount > 0 ? [`and ${counted(unshownCount, 'later template')}`] : [],
      ])
      .flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : []))
      .join('\n')
  }

  private linesOf(answer: Answer): string[] {
    if ('lines' in answer) return answer.lines
    return answer.standings.flatMap((standing, i) => {
      if (i === MAX_EXPLAINED) return ['\nand more with that key']
      const { member } = standing
      const description = describeSet(standing, this.ranking, this.isInputMarked)
      const ofSet =
        i === 0 ? [...describeJoinedKeys([...answer.keys.values()]), ...answer.umiLines] : []
      const lines = [
        ...describeKey(answer.library, member.key ?? answer.key),
        ...ofSet,
        ...description,
      ]
      return [...(i > 0 ? [''] : []), ...paragraph(nameOf(member), member.kind, lines)]
    })
  }

  private forEachQuery(
    template: Template,
    visit: (query: ExplainQuery<Answer>, isNamed: boolean) => void,
  ): void {
    for (const query of this.queries) {
      const isNamed = query.names(template)
      if (isNamed || query.isAtEndOf(template)) visit(query, isNamed)
    }
  }

  /** A set that is asked for by position is shown once. Returns false if it is watched already. */
  private addWatch({ major, minor }: SetFingerprint, watch: Watch): boolean {
    const byMinor = this.watches.get(major) ?? new Map<number, Watch[]>()
    const watches = byMinor.get(minor) ?? []
    this.watches.set(major, byMinor.set(minor, watches))
    const same = watch.template ? undefined : watches.find(({ template }) => !template)
    if (same) same.index = Math.min(same.index, watch.index)
    else watches.push(watch)
    return !same
  }
}
