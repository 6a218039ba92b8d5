// What --report writes as JSON. The page and MultiQC's content are made from the same object.
// Pairs and lone reads are counted alike, by template, and one set is one molecule.
import type { Stats } from '../../model/stats.js'
import type { Comparison } from '../comparison.js'

/** For each size, the number of sets of that many templates. */
export type SetSizes = Record<number, number>

export interface Finding {
  id: string
  /** A part of the answer, advice that the data bears out, or something the report cannot tell. */
  kind: 'answer' | 'advice' | 'limit'
  text: string
  /** The option that `text` suggests, as it stands there. */
  option?: string
}

export interface DuplicateRate {
  name: string
  templates: number
  duplicates: number
}

export interface DuplicateCauses extends DuplicateRate {
  optical: number
  /** The duplicates in hotspots, other than optical ones. */
  inHotspots: number
}

export interface ForecastPoint {
  /** The depth, as a multiple of today's templates. */
  multiple: number
  molecules: number
}

export interface DoubledDepth {
  /** Today's molecules, and those that twice the reads would add. */
  molecules: number
  added: number
}

export interface LibraryReport extends DuplicateCauses {
  /** The templates that lack a UMI or key. They are left out of all the fields below. */
  inNoSet: number
  setSizes: SetSizes
  /** A set of at least this many templates is a hotspot. */
  hotspotSize: number
  /** ENCODE's measures of complexity. Each is `null` where it would divide by 0. */
  nrf: number | null
  pbc1: number | null
  pbc2: number | null
  forecast: ForecastPoint[]
}

export interface ReadGroupReport extends DuplicateCauses {
  library: string
  /** The templates in sets of two or more. Unlike `duplicates`, it does not depend on the score. */
  withCopies: number
}

export interface LargeSet {
  key: string
  size: number
  library: string
  umi?: string
  /** The name of its best template. Given to --explain, it shows this set alone. */
  explain: string
}

/** The copies that become optical when the distance grows from `from` to `to` pixels. */
export interface DistanceBin {
  from: number
  to: number
  copies: number
  /** How many would be expected if copies fell on the flow cell independently. */
  byChance: number
}

export interface DuplexReport {
  molecules: number
  bothStrands: number
  /** The molecules that have `a` templates of strand A and `b` of strand B. */
  sizes: { a: number; b: number; molecules: number }[]
}

/** Molecules that share their ends with another whose UMI has the same halves, swapped. */
export interface SwappedUmis {
  /** The two have read 1 on opposite strands, as the strands of one fragment do. */
  oppositeStrands: number
  /** The two have read 1 on the same strand, which only chance explains. */
  sameStrand: number
}

export interface Measurements {
  version: string
  sample: string
  /** False if only a part of the input was read. */
  complete: boolean
  opticalDistance: number
  onlyOptical: boolean
  /** The templates whose names gave no tile, x and y. */
  withoutPixel: number
  /** The value of --tolerance, or 0. */
  tolerance: number
  /** The templates that a pick kept, beyond one for each set. */
  keptCopies: number
  libraries: LibraryReport[]
  readGroups: ReadGroupReport[]
  references: DuplicateRate[]
  hotspots: LargeSet[]
  /** `optical` is `null` for a distance beyond the one by which --only-optical split the sets. */
  pixelDistances: { distance: number; optical: number | null }[]
  /** For each of those distances, the yield of twice the reads if its optical copies are left out. */
  twiceTheDepth: Record<number, DoubledDepth | undefined>
  /** Leaves out large sets, whose copies often lie close together by chance. */
  distanceBins: DistanceBin[]
  duplex?: DuplexReport
  swappedUmis?: SwappedUmis
  comparison?: Comparison
  stats: Stats
}

export interface Report extends Measurements {
  findings: Finding[]
}
