// The numbers of --compare: how the survivors under a second score differ from the run's own.
import type { SamFields } from '../model/lines.js'
import { ratio } from '../util/numbers.js'

export interface Comparison {
  /** The two scores, as they were typed. */
  scores: { current: string; other: string }
  /** The sets of two or more templates, and those among them whose survivor would differ. */
  sets: number
  changed: number
  /** Both describe only the survivors of the changed sets. */
  current: SurvivorMeasures
  other: SurvivorMeasures
  /** The largest of the changed sets. */
  examples: ChangedSet[]
  /** Sentences that say where the numbers are partial. */
  caveats: string[]
}

/** A measure is `null` if no read has what it needs. */
export interface SurvivorMeasures {
  /** The mean quality of a base. */
  meanQuality: number | null
  /** The mean MAPQ of a read. */
  meanMapq: number | null
  /** `NM` for each base that is not clipped, which is the "error rate" of samtools stats. */
  mismatchRate: number | null
  /** The share of the bases that are clipped, soft or hard. */
  clippedShare: number | null
}

export interface ChangedSet {
  /** The names of the two survivors. */
  current: string
  other: string
  size: number
}

/** Sums over reads. They are whole numbers, so the order in which threads add them does not matter. */
export class ReadSums {
  reads = 0
  mapq = 0
  quality = 0
  basesWithQuality = 0
  mismatches = 0
  basesWithNm = 0
  clipped = 0
  bases = 0
}

export function addRead(sums: ReadSums, read: SamFields & { totalQuality: number }): void {
  const { cigar, qual, tags } = read
  let [clipped, aligned] = [0, 0]
  for (const [, length, operation] of cigar.matchAll(/(\d+)([MI=XSH])/g)) {
    if (operation === 'S' || operation === 'H') clipped += Number(length)
    else aligned += Number(length)
  }
  sums.reads++
  sums.mapq += read.mapq
  sums.clipped += clipped
  sums.bases += clipped + aligned
  if (qual !== '*') {
    sums.quality += read.totalQuality
    sums.basesWithQuality += qual.length
  }
  if (typeof tags.NM === 'number') {
    sums.mismatches += tags.NM
    sums.basesWithNm += aligned
  }
}

export function measuresOf(sums: ReadSums): SurvivorMeasures {
  return {
    meanQuality: ratio(sums.quality, sums.basesWithQuality),
    meanMapq: ratio(sums.mapq, sums.reads),
    mismatchRate: ratio(sums.mismatches, sums.basesWithNm),
    clippedShare: ratio(sums.clipped, sums.bases),
  }
}
