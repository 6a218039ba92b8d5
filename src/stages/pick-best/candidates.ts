// Scores each template, and enters it in its set. This part of pick-best can run on any thread.
import type { SetWriter } from '../../engine/sets/sets.js'
import { MAX_UMI_LENGTH } from '../../engine/sets/umi-table.js'
import type { ReadAlignment } from '../../model/alignment.js'
import type { Candidate, Spot } from '../../model/candidate.js'
import { Flag } from '../../model/flags.js'
import type { Header } from '../../model/header.js'
import type { Score } from '../../model/lines.js'
import { kindOf, type Template } from '../../model/template.js'
import { loadScoreRule, type ScoreRule } from '../../plugin/rules.js'
import type { TemplateCounts } from '../../report/template-counts.js'
import { DedupError, quote } from '../../util/errors.js'
import { stringify } from '../../util/json.js'
import { encodeText } from '../../util/text.js'
import { opticalDistanceOf, type PickBestSettings } from './options.js'

const NO_TIE_BREAKS: readonly Score[] = []

export interface ScoreRules {
  score: ScoreRule
  tieBreaks: ScoreRule[]
}

export async function loadScoreRules({ score, tieBreak }: PickBestSettings): Promise<ScoreRules> {
  const rules: ScoreRules = { score: await loadScoreRule(score), tieBreaks: [] }
  for (const choice of tieBreak) rules.tieBreaks.push(await loadScoreRule(choice))
  return rules
}

export interface Entering {
  header: Header
  sets: SetWriter
  counts: TemplateCounts
  /** Notes a template for its verdict, and returns its handle. */
  handleOf(this: void, template: Template, score: Score | null): number
  needsNames: boolean
}

export class Candidates {
  private readonly seeksOptical: boolean

  constructor(
    private readonly rules: ScoreRules,
    private readonly settings: PickBestSettings,
    private readonly entering: Entering,
  ) {
    this.seeksOptical = opticalDistanceOf(settings) > 0
  }

  async setup(warn?: (message: string) => void): Promise<this> {
    for (const rule of [this.rules.score, ...this.rules.tieBreaks]) {
      await rule.setup(this.entering.header, warn)
    }
    return this
  }

  /** Returns nothing for a template without a key. */
  enter(template: Template): Candidate | undefined {
    const { sets, counts, handleOf } = this.entering
    const { key, umi } = template
    const kind = kindOf(template)
    const isInSet = key !== null && umi !== null && kind !== 'unmated'
    counts.addTemplate(template, kind, isInSet)
    if (key === null) return void handleOf(template, null)

    const score = this.rules.score.apply(template, template.library!)
    const candidate = this.candidateOf(
      template,
      kind,
      kept(score, this.rules),
      handleOf(template, score),
    )
    if (isInSet) sets.addMember(candidate, key)
    if (kind !== 'lone' && umi !== null) sets.addEnds(candidate, key)
    return candidate
  }

  private candidateOf(
    template: Template,
    kind: Candidate['kind'],
    score: Score,
    handle: number,
  ): Candidate {
    const { reads, umi } = template
    const { tagDuplicates, onlyOptical } = this.settings
    const { tieBreaks } = this.rules
    const isInOrder = reads[0].index <= reads[reads.length - 1].index
    const first = reads[isInOrder ? 0 : reads.length - 1]
    const last = reads[isInOrder ? reads.length - 1 : 0]
    return {
      kind,
      libraryId: template.library!.id,
      hasFailedQc: ((first.flag | last.flag) & Flag.FailedQc) !== 0,
      score,
      tieBreaks: tieBreaks.length === 0 ? NO_TIE_BREAKS : this.tieBreaksOf(template),
      order: first.index,
      handle,
      setId: tagDuplicates && this.liesBefore(last, first) ? last.index : first.index,
      spot:
        this.seeksOptical && (kind === 'pair' || onlyOptical) ? this.spotOf(template) : undefined,
      umi: umi ? lettersOf(umi.text, template) : undefined,
      strand: umi?.strand,
      umiCount: 0,
      name: this.entering.needsNames ? stringify(template.qname) : '',
    }
  }

  private tieBreaksOf(template: Template): Score[] {
    return this.rules.tieBreaks.map((rule) =>
      kept(rule.apply(template, template.library!), this.rules),
    )
  }

  /** Picard names a set after the read whose 5′ end comes first, by the header's order of references. */
  private liesBefore(a: ReadAlignment, b: ReadAlignment): boolean {
    if (a.sharesReferenceWith(b)) return a.fivePrime < b.fivePrime
    const { header } = this.entering
    return header.placeOf(a.reference) < header.placeOf(b.reference)
  }

  private spotOf(template: Template): Spot | undefined {
    const { reads } = template
    const { pixel } = reads[0]
    if (!pixel) return void (this.entering.counts.nameWithoutPixel ??= template.qname)
    const read = reads.length > 1 && reads[1].flag & Flag.First ? reads[1] : reads[0]
    return {
      tile: pixel.tile,
      x: pixel.x,
      y: pixel.y,
      group: read.readGroup.code ^ (read.strand === '+' ? 0 : 1),
    }
  }
}

/** Rules may share an array and fill it anew for each call. */
function kept(score: Score, { tieBreaks }: ScoreRules): Score {
  return tieBreaks.length > 0 && typeof score !== 'number' ? [...score] : score
}

function lettersOf(umi: string, { qname }: Template): string {
  const letters = /[^ -~]/.test(umi) ? encodeText(umi).toString('latin1') : umi
  if (letters.length <= MAX_UMI_LENGTH) return letters
  throw new DedupError(`read ${quote(qname)}`, {
    cause: `its UMI, ${quote(umi)}, is longer than the limit of ${MAX_UMI_LENGTH} letters`,
    remedy: 'Check that --umi names the UMI alone. For an exact match of any length, use --key.',
  })
}
