// What each thread counts for a report. util/counts.ts adds the threads' counts together.
import { Top } from '../../util/counts.js'
import type { Tally } from '../tally.js'
import { PixelCounts } from './pixel-distances.js'
import type { DuplicateRate, SwappedUmis } from './report.js'

/** No smaller set is ever a hotspot. */
export const SMALLEST_HOTSPOT = 100
const LARGEST_SETS = 20

export class ReadGroupCounts {
  templates = 0
  duplicates = 0
  optical = 0
  withCopies = 0
  /** For each size from `SMALLEST_HOTSPOT` on, the non-optical duplicates in sets of that size. */
  inLargeSets: Tally = {}
}

export class LibraryDuplicates {
  readGroups = new Map<string, ReadGroupCounts>()
  inNoSet = 0
  /** Only the sets of two or more templates. */
  setSizes: Tally = {}
  /** For each distance, what to add to `setSizes` to take the optical copies out of the sets. */
  opticalCorrections = new Map<number, Tally>()
  name = ''
}

export interface CountedSet {
  size: number
  key: string
  libraryId: number
  umi: string | undefined
  /** The name of its best template. */
  name: string
  /** The index of its best template's first read, which tells it from all other sets. */
  order: number
}

export class ReportCounts {
  /** By the library's id. */
  libraries = new Map<number, LibraryDuplicates>()
  references = new Map<string, DuplicateRate>()
  withoutPixel = 0
  /** The templates by their key's tolerance, where that is above 0. */
  tolerances: Tally = {}
  /** The templates that a pick kept, beyond one for each set. */
  keptCopies = 0
  pixels = new PixelCounts()
  largestSets = new Top<CountedSet>(LARGEST_SETS, (a, b) => b.size - a.size || a.order - b.order)
  /** With a duplex UMI, the templates in sets, by strand. */
  strands = { A: 0, B: 0 }
  /** The molecules of two or more templates, by their copies of strand A and then of strand B. */
  duplexSizes = new Map<number, Tally>()
  swappedUmis: SwappedUmis = { oppositeStrands: 0, sameStrand: 0 }
}
