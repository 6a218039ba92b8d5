import { strandOfReadOne } from '../../../plugins/strand.js'
import type { ReadAlignment } from '../../model/alignment.js'
import type { Candidate, GroupedPixel } from '../../model/candidate.js'
import { Flag } from '../../model/flags.js'
import type { Header } from '../../model/header.js'
import type { Score } from '../../model/lines.js'
import type { ScoreStep } from '../../model/step.js'
import { kindOf, type Template } from '../../model/template.js'
import { MAX_UMI_LENGTH } from '../../phases/group/umi-table.js'
import type { ScoreRule } from '../../plugin/rules.js'
import type { Counts } from '../../report/counts.js'
import { DedupError, quote } from '../../util/errors.js'
import { Fingerprint } from '../../util/fingerprint.js'
import { toByteString } from '../../util/text.js'
import { type PickBestSettings, refuseWithoutUmis } from './options.js'
import type { Pixels } from './pixels.js'

const NO_TIE_BREAKS: readonly Score[] = []

export interface ScoreRules {
  pixels: Pixels
  opticalDistance: number
  score: ScoreRule
  tieBreaks: ScoreRule[]
  /** The second score, of --compare. */
  compare: ScoreRule | undefined
}

/** Scores each template, and collects the other facts about it that later steps need. */
export function scoreTemplates(
  settings: PickBestSettings,
  { score, tieBreaks, compare, pixels, opticalDistance }: ScoreRules,
  counts: Counts,
): ScoreStep {
  const { tagDuplicates, onlyOptical } = settings
  const hasReport = settings.report.length > 0
  const { header, inputName } = counts.context

  const lane = new Fingerprint()

  /**
   * A template's pixel and `group`. Optical duplicates must agree in `group`: the read group, the
   * strand of read 1, and under --only-optical the lane.
   */
  function groupedPixelOf(template: Template, isReversed: boolean): GroupedPixel | undefined {
    const pixel = pixels.pixelOf(template)
    if (!pixel) return undefined
    let group = template.readGroup.code ^ Number(isReversed)
    if (onlyOptical) group ^= lane.reset().addText(pixels.laneOf(template.qname)).c
    return { tile: pixel.tile, x: pixel.x, y: pixel.y, group }
  }

  function candidateOf(template: Template): Candidate {
    const { reads, umi } = template
    const library = template.library!
    const kind = kindOf(template)
    const isReversed = strandOfReadOne(reads) === '-'
    const isInOrder = reads[0].index <= reads[reads.length - 1].index
    const first = reads[isInOrder ? 0 : reads.length - 1]
    const last = reads[isInOrder ? reads.length - 1 : 0]
    const mayBeOptical = opticalDistance > 0 && (kind === 'pair' || onlyOptical)
    // A report has its own search for optical duplicates, which takes in lone reads too.
    const pixel = mayBeOptical || hasReport ? groupedPixelOf(template, isReversed) : undefined
    if (mayBeOptical && !pixel) counts.templates.nameWithoutPixel ??= template.qname
    return {
      kind,
      libraryId: library.id,
      hasFailedQc: ((first.flag | last.flag) & Flag.FailedQc) !== 0,
      isReversed,
      wasFlagged: (first.flag & Flag.Duplicate) !== 0,
      score: score.apply(template, library),
      tieBreaks:
        tieBreaks.length === 0
          ? NO_TIE_BREAKS
          : tieBreaks.map((rule) => rule.apply(template, library)),
      otherScore: compare?.apply(template, library),
      order: first.index,
      id: first.index,
      mateIndex: undefined,
      setId: tagDuplicates && liesBefore(last, first, header) ? last.index : first.index,
      pixel,
      umi: umi ? lettersOf(umi.text, template) : undefined,
      strand: umi?.strand,
      umiCount: 0,
      name: '',
      key: undefined,
      readGroup: '',
      reference: '',
    }
  }

  return {
    kind: 'score',
    candidateOf,
    finish({ isCutShort }) {
      if (!isCutShort && counts.hasReads && !counts.hasUmis) refuseWithoutUmis(settings, inputName)
    },
  }
}

/**
 * Whether the 5′ end of `a` comes before that of `b`, with references in header order. Picard's DI
 * tag is the index of whichever of the survivor's reads comes first in this order.
 */
function liesBefore(a: ReadAlignment, b: ReadAlignment, header: Header): boolean {
  if (a.reference === b.reference) return a.fivePrime < b.fivePrime
  return header.placeOf(a.reference) < header.placeOf(b.reference)
}

function lettersOf(umi: string, template: Template): string {
  const letters = toByteString(umi)
  if (letters.length <= MAX_UMI_LENGTH) return letters
  throw new DedupError(`read ${quote(template.qname)}`, {
    cause: `its UMI, ${quote(umi)}, is longer than the limit of ${MAX_UMI_LENGTH} letters`,
    remedy: 'Check that --umi names the UMI alone. For an exact match of any length, use --key.',
  })
}
